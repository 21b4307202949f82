import { rm } from 'node:fs/promises';
import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import { checkOptions, is, type OptionRules, optionsIn } from '../check-options';
import { conform } from '../conform/conform';
import { localized, RowError, SchemaError, sourceError } from '../errors';
import { READ_RULES, type ReadOptions, readSettings } from '../files/read-options';
import { readRows } from '../files/read-rows';
import { CONFORM_RULES, type ConformOptions } from '../plan/conform-options';
import { column } from '../schema/declarations';
import { defineSchema } from '../schema/define-schema';
import type { SchemaLike } from '../schema/record-types';
import { isUint8Array } from '../type-guards';
import { badFileException, badRowsException, isFileError, IssueReport, noFileException } from './responses';
import { type UploadLimits, uploadLimitsOf } from './upload-limits';

/** The options of `ConformPipe`: its own, those of `conform` and those of `readRows`. */
export interface ConformPipeOptions<Item = object>
  extends ConformOptions<Item>, Omit<ReadOptions, keyof UploadLimits>, UploadLimits {
  /** Deletes a file that Multer stored on disk, once it is read or refused. Default `false`. */
  removeFile?: boolean;
  /** Gets each bad row, and the handler gets the good ones. Default: any bad row refuses the upload. */
  onError?(error: RowError): unknown;
}

/** Checked options, sorted by who takes them. */
interface PipeSettings<Item> {
  maxRows: number;
  removeFile: boolean;
  reading: ReadOptions;
  conforming: ConformOptions<Item>;
}

const PIPE_RULES: OptionRules<ConformPipeOptions> = {
  ...CONFORM_RULES,
  ...READ_RULES,
  maxRows: is.limit,
  removeFile: is.boolean,
};

/** Checks the options and fills in the limits. */
function pipeSettings<Item extends object>(options: ConformPipeOptions<Item>): PipeSettings<Item> {
  checkOptions<ConformPipeOptions>('ConformPipe', options, PIPE_RULES);
  const { maxRows, ...sizes } = uploadLimitsOf(options);
  const reading = readSettings('ConformPipe', { ...optionsIn<ReadOptions>(READ_RULES, options), ...sizes });
  return {
    maxRows,
    removeFile: options.removeFile ?? false,
    reading,
    conforming: optionsIn<ConformOptions<Item>>(CONFORM_RULES, options),
  };
}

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
      throw isFileError(error)
        ? badFileException(localized(error, this.settings.conforming.messages), report)
        : error;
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

const USAGE = 'use it as @UploadedFile(new ConformPipe(Model)), after FileInterceptor';

/** The bytes of Multer's memory file or the path of its disk file; `undefined` if nothing was uploaded. */
function uploadContent(file: unknown, metadata?: ArgumentMetadata): Uint8Array | string | undefined {
  // A client writes the body and the query, so a `path` in them could name any file of the server.
  if (metadata !== undefined && metadata.type !== 'custom') {
    throw new SchemaError(`ConformPipe does not read a request's ${metadata.type}; ${USAGE}`);
  }
  if (file === undefined || file === null) return undefined;
  const { buffer, path } = file as { buffer?: unknown; path?: unknown };
  if (isUint8Array(buffer)) return buffer;
  if (typeof path === 'string') return path;
  throw new SchemaError(`ConformPipe takes one file with a buffer or a path; ${USAGE}`);
}
