import { Children, Column } from 'conformist-ts';
import * as orm from 'typeorm';

@orm.Entity()
export class Brand {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ length: 20 }) name!: string;
}

@orm.Entity()
@orm.Unique(['tenant', 'sku'])
export class Article {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() tenant!: number;
  @Column('SKU', { required: true }) @orm.Column({ length: 20 }) sku!: string;
  @Column('Name', { required: true }) @orm.Column({ length: 20 }) name!: string;
  @Column('Price', { type: 'decimal', required: false })
  @orm.Column('decimal', { precision: 8, scale: 2, nullable: true })
  price!: string;
  @Column('Brand', { required: false }) @orm.ManyToOne(() => Brand) brand!: Brand;
  @Column('Also', { split: '|', required: false })
  @orm.ManyToMany(() => Brand)
  @orm.JoinTable({ name: 'article_brands' })
  also!: Brand[];
  @orm.Column({ default: true }) active!: boolean;
  @orm.DeleteDateColumn() deletedAt!: Date;
}

@orm.Entity()
export class Purchase {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ default: 1 }) tenant!: number;
  @Column('Order') @orm.Column({ unique: true }) number!: string;
  @Column('Customer') @orm.Column() customer!: string;
  @Children(() => PurchaseLine, { by: 'number' })
  @orm.OneToMany(() => PurchaseLine, (line) => line.purchase, { cascade: true })
  lines!: PurchaseLine[];
}

@orm.Entity()
export class PurchaseLine {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.ManyToOne(() => Purchase, (purchase) => purchase.lines, { orphanedRowAction: 'delete' })
  purchase!: orm.Relation<Purchase>;
  @orm.Column({ nullable: true, unique: true }) code!: string;
  @Column('Item', { required: false }) @orm.Column() item!: string;
  @Column('Qty', { type: 'integer' }) @orm.Column() quantity!: number;
  @Column('Brand', { allowMissing: true, required: false }) @orm.ManyToOne(() => Brand) brand!: Brand;
}

export const TENANT_ENTITIES = [PurchaseLine, Purchase, Article, Brand];
