import { Column as Cell, Children } from 'conformist-ts';
import { Column, Entity, ManyToOne, OneToMany, PrimaryGeneratedColumn, type Relation, Unique } from 'typeorm';
import { Product } from './product';

@Entity('example_order')
@Unique(['tenantId', 'number'])
export class Order {
  @PrimaryGeneratedColumn() id!: number;
  @Column() tenantId!: number;
  @Cell('Order') @Column() number!: string;
  @Cell('Customer') @Column() customer!: string;

  @Children(() => OrderLine, { by: 'number' })
  @OneToMany(() => OrderLine, (line) => line.order)
  lines!: OrderLine[];
}

@Entity('example_order_line')
export class OrderLine {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Order, (order) => order.lines, { nullable: false }) order!: Relation<Order>;
  @Cell('SKU') @ManyToOne(() => Product, { nullable: false }) product!: Product;
  @Cell('Quantity', { type: 'integer' }) @Column() quantity!: number;
}
