import { setImmediate } from 'node:timers/promises';
import { MaxLength, ValidateBy } from 'class-validator';
import { Column } from 'conformist-ts';

/** Stands for a request to another service. */
async function isOnSale(sku: string): Promise<boolean> {
  await setImmediate();
  return !sku.startsWith('OLD-');
}

/** One row of a file, as it is read, checked and written. */
export class ProductDto {
  @Column('SKU')
  @ValidateBy({ name: 'isOnSale', validator: { validate: isOnSale } }, { message: 'It is no longer on sale' })
  sku!: string;

  @Column('Name') @MaxLength(80) name!: string;
  @Column('Category') category!: string;
  @Column('Stock', { type: 'integer' }) stock!: number;
  @Column('Counted on', { type: 'isoDate', required: false, allowMissing: true }) countedOn?: string | null;
}
