import { Injectable, type OnModuleInit } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { validate } from 'class-validator';
import { inspectFile, readRows } from 'conformist-ts';
import { type ImportOptions, importRows } from 'conformist-ts/typeorm';
import { MoreThan, Repository } from 'typeorm';
import { Category } from './category';
import { Product } from './product';
import { ProductDto } from './product.dto';

export const MAX_BYTES = 20 * 1024 * 1024;
/** How an upload is read: we know neither its encoding nor its notation, and take nothing doubtful. */
export const READING = { encoding: 'auto', maxBytes: MAX_BYTES, maxUnpackedSize: 5 * MAX_BYTES };
export const CONFORMING = { strict: true, locale: 'auto', validate };

const PAGE_SIZE = 1000;

@Injectable()
export class ProductsService implements OnModuleInit {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  async onModuleInit() {
    const categories = ['Fasteners', 'Tools'].map((name) => ({ name }));
    await this.products.manager.upsert(Category, categories, ['name']);
  }

  inspect(file: Buffer) {
    return inspectFile(file, { ...READING, strict: true, schema: ProductDto });
  }

  /** Adds or updates the good rows of a file. */
  async import(file: Buffer, options: ImportOptions<ProductDto>) {
    const summary = await importRows(this.products, readRows(file, READING), {
      ...CONFORMING,
      schema: ProductDto,
      upsertBy: ['sku'],
      lookup: { category: 'name' },
      formatIssue: ({ header, reason }) => (header ? `${header}: ${reason}` : reason), // For the rejects file.
      onWarning() {}, // They come back in the summary.
      ...options,
    });
    // A `reason` is meant for the uploader, and quotes nothing of the server's.
    const { inserted, updated, unchanged, rejected, errors, warnings } = summary;
    const problems = errors.flatMap(({ issues }) =>
      issues.map(({ line, header, reason }) => ({ line, header, reason })),
    );
    return { inserted, updated, unchanged, rejected, problems, notes: warnings.map(({ reason }) => reason) };
  }

  async *all(): AsyncGenerator<ProductDto> {
    for (let after = ''; ;) {
      const page = await this.products.find({
        where: { sku: MoreThan(after) },
        relations: { category: true },
        order: { sku: 'ASC' },
        take: PAGE_SIZE,
      });
      yield* page.map((product) => ({ ...product, category: product.category.name }));
      if (page.length < PAGE_SIZE) return;
      after = page[PAGE_SIZE - 1].sku;
    }
  }
}
