import { Column as Cell } from 'conformist-ts';
import { Check, Column, Entity, PrimaryColumn } from 'typeorm';

/** One class says both how a file's row is read or written (`@Cell`) and how it is stored (`@Column`). */
@Entity('example_product')
@Check('stock_not_negative', 'stock >= 0')
export class Product {
  @Cell('SKU', { required: true })
  @PrimaryColumn('text')
  sku!: string;

  @Cell('Name', { required: true })
  @Column('text')
  name!: string;

  @Cell('Stock', { type: 'integer', required: true })
  @Column('integer')
  stock!: number;

  @Cell('Counted on', { type: 'isoDate' })
  @Column('date', { nullable: true })
  countedOn!: string | null;
}
