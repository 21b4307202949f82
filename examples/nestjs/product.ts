import { MaxLength, Min } from 'class-validator';
import { Column as Cell } from 'conformist-ts';
import { Column, DeleteDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn, Unique } from 'typeorm';
import { Category } from './category';

@Entity('example_product')
@Unique(['tenantId', 'sku'])
export class Product {
  @PrimaryGeneratedColumn() id!: number;
  @Column() tenantId!: number;
  @Cell('SKU') @Column() sku!: string;
  @Cell('Name') @Column() @MaxLength(80) name!: string;
  @Cell('Category') @ManyToOne(() => Category, { nullable: false }) category!: Category;
  @Cell('Stock', { type: 'integer' }) @Column() @Min(0) stock!: number;

  @Cell('Counted on', { type: 'isoDate', allowMissing: true })
  @Column('date', { nullable: true })
  countedOn!: string | null;

  @DeleteDateColumn() deletedAt!: Date;
}
