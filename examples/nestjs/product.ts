import { Check, Column, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { Category } from './category';

/** How a product is stored. */
@Entity('example_product')
@Check('stock_not_negative', 'stock >= 0')
export class Product {
  @PrimaryColumn('text') sku!: string;
  @Column('text') name!: string;
  @ManyToOne(() => Category, { nullable: false }) category!: Category;
  @Column('integer') stock!: number;
  @Column('date', { nullable: true }) countedOn!: string | null;
}
