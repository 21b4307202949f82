import { Column } from 'conformist-ts';
import * as orm from 'typeorm';

/** Its name has no unique index. */
@orm.Entity()
export class Aisle {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ length: 12 }) name!: string;
  @orm.Column({ default: 0 }) tenant!: number;
  @orm.Column({ nullable: true }) floor!: number;
  @orm.Column('uuid', { nullable: true }) token!: string;
  @orm.DeleteDateColumn() closedAt!: Date;
}

@orm.Entity()
export class Tag {
  @orm.PrimaryGeneratedColumn('uuid') id!: string;
  @orm.Column({ unique: true }) label!: string;
  @orm.ManyToMany(() => Product, (product) => product.tags) products!: Product[];
}

@orm.Entity()
export class Product {
  @orm.PrimaryGeneratedColumn() id!: number;
  @Column('SKU') @orm.Column({ unique: true }) sku!: string;
  @Column('Name') @orm.Column() name!: string;
  @Column('Price', { type: 'decimal', allowMissing: true, required: false })
  @orm.Column('decimal', { precision: 8, scale: 2, nullable: true })
  price!: string;
  @Column('Stock', { allowMissing: true, required: false }) @orm.Column({ default: 7 }) stock!: number;
  @Column('Barcode', { allowMissing: true }) @orm.Column({ nullable: true, unique: true }) barcode!: string;
  @Column('Aisle', { allowMissing: true }) @orm.ManyToOne(() => Aisle) aisle!: Aisle;
  @Column('Tags', { split: '|', allowMissing: true })
  @orm.ManyToMany(() => Tag, (tag) => tag.products)
  @orm.JoinTable({ name: 'product_tags' })
  tags!: Tag[];
  @orm.VersionColumn() version!: number;
  @orm.DeleteDateColumn() deletedAt!: Date;
}

@orm.Entity()
export class Employee {
  @Column('Id') @orm.PrimaryColumn() id!: number;
  @Column('Email') @orm.Column({ unique: true }) email!: string;
  @Column('Manager', { allowMissing: true }) @orm.Column({ nullable: true }) managerId!: number;
  @orm.ManyToOne(() => Employee, (employee) => employee.staff) manager!: Employee;
  @orm.OneToMany(() => Employee, (employee) => employee.manager) staff!: Employee[];
}

@orm.Entity()
export class Member {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ unique: true }) name!: string;
  @orm.ManyToOne(() => Member) partner!: Member;
  @orm.ManyToMany(() => Member) @orm.JoinTable({ name: 'friends' }) friends!: Member[];
  @orm.VersionColumn() version!: number;
}

@orm.Entity()
@orm.TableInheritance({ column: { type: 'varchar', name: 'kind' } })
export class Person {
  @orm.PrimaryGeneratedColumn() id!: number;
  @Column(0) @orm.Column({ unique: true }) email!: string;
  @Column(1) @orm.Column() name!: string;
}

@orm.ChildEntity()
export class Admin extends Person {}

@orm.ChildEntity()
export class Customer extends Person {}

/** Takes values of many types, through anonymous schemas. */
@orm.Entity()
export class Gauge {
  @orm.PrimaryColumn('bigint') id!: string;
  @orm.Column('varchar', { nullable: true }) word!: unknown;
  @orm.Column('float', { nullable: true }) rough!: unknown;
  @orm.Column('double precision', { nullable: true }) ratio!: unknown;
  @orm.Column('bigint', { nullable: true }) big!: unknown;
  @orm.Column({ type: Boolean, nullable: true }) flag!: unknown;
  @orm.Column('date', { nullable: true }) day!: unknown;
  @orm.Column({ type: Date, nullable: true }) seen!: unknown;
  @orm.Column('json', { nullable: true }) extra!: unknown;
  @orm.Column({ type: Date, default: () => 'CURRENT_TIMESTAMP' }) since!: unknown;
}

export const SHOP = [Product, Tag, Aisle, Employee, Member, Person, Admin, Customer, Gauge];
