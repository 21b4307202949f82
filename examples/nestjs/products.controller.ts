import { PassThrough, type Writable } from 'node:stream';
import {
  applyDecorators,
  Body,
  Controller,
  Get,
  Header,
  HttpCode,
  ParseFilePipe,
  Post,
  Res,
  UploadedFile,
  UseFilters,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { type ConformOptions, toRows, writeRows } from 'conformist-ts';
import { ConformExceptionFilter, ConformPipe } from 'conformist-ts/nestjs';
import { ProductDto } from './product.dto';
import { CONFORMING, MAX_BYTES, ProductsService, READING } from './products.service';

type Upload = { buffer: Buffer };
/** Comes as form fields such as `mapping[stock]=Menge`. The library checks it, and a wrong one is a 422. */
type Mapping = ConformOptions['mapping'];

const PostFile = (path: string) =>
  applyDecorators(
    Post(path),
    HttpCode(200),
    UseInterceptors(FileInterceptor('file', { limits: { fileSize: MAX_BYTES } })),
    UseFilters(ConformExceptionFilter),
  );

@Controller('products')
export class ProductsController {
  constructor(private readonly products: ProductsService) {}

  /** An empty workbook to fill in. */
  @Get('template')
  @Header('content-type', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet')
  @Header('content-disposition', 'attachment; filename="products.xlsx"')
  async template(@Res() response: Writable) {
    await writeRows(response, toRows(ProductDto, []), { format: 'xlsx' });
  }

  /** The first rows of a file, and how its columns match. */
  @PostFile('inspect')
  inspect(@UploadedFile(new ParseFilePipe()) file: Upload) {
    return this.products.inspect(file.buffer);
  }

  /** Checks a file without the database. The handler runs only if every row is good. */
  @PostFile('check')
  check(@UploadedFile(new ConformPipe(ProductDto, { ...READING, ...CONFORMING })) products: ProductDto[]) {
    return { count: products.length, first: products[0] };
  }

  /** What an import would do. It goes through the database, and rolls back. */
  @PostFile('preview')
  preview(@UploadedFile(new ParseFilePipe()) file: Upload, @Body('mapping') mapping: Mapping) {
    return this.products.import(file.buffer, { mapping, dryRun: true });
  }

  /** Imports the good rows. The response is lines of JSON: the progress, then the result with the rejected rows. */
  @PostFile('import')
  @Header('content-type', 'application/x-ndjson')
  async import(
    @UploadedFile(new ParseFilePipe()) file: Upload,
    @Body('mapping') mapping: Mapping,
    @Res() response: Writable,
  ) {
    const send = (message: object) => response.write(`${JSON.stringify(message)}\n`);
    const chunks: Buffer[] = [];
    const result = await this.products.import(file.buffer, {
      mapping,
      rejects: new PassThrough().on('data', (chunk: Buffer) => chunks.push(chunk)),
      // Until the first line is sent, the filter can still respond to a bad header with a 422.
      onProgress: ({ rows }) => rows > 0 && send({ rows }),
    });
    send({ ...result, rejects: Buffer.concat(chunks).toString() });
    response.end();
  }

  /** Streams the table as a file that can be imported again. */
  @Get('export')
  @Header('content-type', 'text/csv; charset=utf-8')
  @Header('content-disposition', 'attachment; filename="products.csv"')
  async export(@Res() response: Writable) {
    await writeRows(response, toRows(ProductDto, this.products.all()));
  }
}
