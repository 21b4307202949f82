import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** A file names a category, and `lookup` finds it here. All tenants share them. */
@Entity('example_category')
export class Category {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text', { unique: true }) name!: string;
}
