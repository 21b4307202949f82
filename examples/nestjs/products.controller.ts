import type { Writable } from 'node:stream';
import {
  Controller,
  DefaultValuePipe,
  Get,
  Header,
  HttpCode,
  ParseBoolPipe,
  ParseFilePipe,
  Post,
  Query,
  Res,
  UploadedFile,
  UseFilters,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { InjectRepository } from '@nestjs/typeorm';
import { readRows, toRows, writeRows } from 'conformist-ts';
import { ConformExceptionFilter, ConformPipe } from 'conformist-ts/nestjs';
import { importRows } from 'conformist-ts/typeorm';
import { MoreThan, Repository } from 'typeorm';
import { Product } from './product';

const MAX_BYTES = 20 * 1024 * 1024;
const PAGE_SIZE = 1000;
const Upload = FileInterceptor('file', { limits: { fileSize: MAX_BYTES } });

@Controller('products')
export class ProductsController {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  /** Shows how a file is read. The database is not asked. */
  @Post('preview')
  @HttpCode(200)
  @UseInterceptors(Upload)
  preview(@UploadedFile(new ConformPipe(Product)) products: Product[]) {
    return { count: products.length, first: products.slice(0, 3) };
  }

  /** Adds or updates every product of a file, or none. A dry run lists the bad lines and changes nothing. */
  @Post('import')
  @HttpCode(200)
  @UseInterceptors(Upload)
  @UseFilters(ConformExceptionFilter)
  async import(
    @UploadedFile(new ParseFilePipe()) file: { buffer: Buffer },
    @Query('dryRun', new DefaultValuePipe(false), ParseBoolPipe) dryRun: boolean,
  ) {
    const rows = readRows(file.buffer, { maxBytes: MAX_BYTES });
    const { errors, ...counts } = await importRows(this.products, rows, { upsertBy: ['sku'], dryRun });
    return {
      dryRun,
      ...counts,
      problems: errors.flatMap(({ issues }) => issues.map(({ message }) => message)),
    };
  }

  /** Streams the table as a file that can be imported again. */
  @Get('export')
  @Header('content-type', 'text/csv; charset=utf-8')
  @Header('content-disposition', 'attachment; filename="products.csv"')
  async export(@Res() response: Writable) {
    await writeRows(response, toRows(Product, this.allProducts()));
  }

  private async *allProducts(): AsyncGenerator<Product> {
    for (let after = ''; ;) {
      const page = await this.products.find({
        where: { sku: MoreThan(after) },
        order: { sku: 'ASC' },
        take: PAGE_SIZE,
      });
      yield* page;
      if (page.length < PAGE_SIZE) return;
      after = page[PAGE_SIZE - 1].sku;
    }
  }
}
