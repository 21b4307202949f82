import { rm } from 'node:fs/promises';
import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import { conform } from '../conform/conform';
import { RowError, sourceError } from '../errors';
import { readRows } from '../files/read-rows';
import { column } from '../schema/declarations';
import { defineSchema } from '../schema/define-schema';
import type { SchemaLike } from '../schema/record-types';
import { isFileFault } from './file-fault';
import { badFileException, badRowsException, noFileException } from './http-exceptions';
import { IssueReport } from './issue-report';
import { type ConformPipeOptions, pipeSettings, type PipeSettings } from './pipe-options';
import { uploadContent } from './upload-content';

const ANY_ROW = defineSchema({ cell: column(0) });

/**
 * Turns an uploaded CSV file or workbook into records. The handler runs only if every row is good. No file is
 * a 400, a file past a limit a 413, and a bad file or bad rows a 422 that lists the issues.
 *
 * @example
 * @Post()
 * @UseInterceptors(FileInterceptor('file'))
 * upload(@UploadedFile(new ConformPipe(Transmitter)) transmitters: Transmitter[]) {
 *   return this.repository.save(transmitters);
 * }
 */
export class ConformPipe<Item extends object = object> implements PipeTransform<unknown, Promise<Item[]>> {
  private readonly settings: PipeSettings<Item>;

  /** A wrong schema or option throws a `SchemaError` here, so the application does not start. */
  constructor(
    private readonly schema: SchemaLike<Item>,
    options: ConformPipeOptions<Item> = {},
  ) {
    this.settings = pipeSettings(options);
    conform(schema, [], this.settings.conforming);
  }

  /** The records of a file from Multer's memory or disk storage. */
  async transform(file: unknown, metadata?: ArgumentMetadata): Promise<Item[]> {
    const content = uploadContent(file, metadata);
    if (content === undefined) throw noFileException();
    const report = new IssueReport();
    try {
      const records = await this.read(readRows(content, this.settings.reading), report);
      if (report.rows > 0) throw badRowsException(report);
      return records;
    } catch (error) {
      // The caller's `onError` may throw a row's error on.
      if (error instanceof RowError) report.add(error);
      throw isFileFault(error) ? badFileException(error, report) : error;
    } finally {
      if (this.settings.removeFile && typeof content === 'string') await rm(content, { force: true });
    }
  }

  private async read(rows: AsyncIterable<unknown>, report: IssueReport): Promise<Item[]> {
    const { maxRows, conforming } = this.settings;
    const records: Item[] = [];
    let count = 0;
    const countRow = (): void => {
      if (++count > maxRows) throw sourceError('too-many-rows', { maxRows });
    };
    const onError = (error: RowError): unknown => {
      countRow();
      if (conforming.onError) return conforming.onError(error);
      // The response will be a refusal, so the records are no longer worth their memory.
      records.length = 0;
      return report.add(error);
    };
    await conform(this.schema, rows, { ...conforming, onError }).forEach((record) => {
      countRow();
      if (report.rows === 0) records.push(record);
    });
    // A schema of positions misses no header, and would take an empty file for a list of nothing.
    if (count === 0 && !(await conform(ANY_ROW, rows, { onWarning() {} }).first())) {
      throw sourceError('empty-file', {});
    }
    return records;
  }
}
