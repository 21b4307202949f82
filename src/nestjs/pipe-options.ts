import { checkOptions, is, type OptionRules } from '../check-options';
import type { RowError } from '../errors';
import { READ_RULES, type ReadOptions, readSettings } from '../files/read-options';
import { CONFORM_RULES, type ConformOptions } from '../plan/conform-options';

/** The options of `ConformPipe`: its own, those of `conform` and those of `readRows`. */
export interface ConformPipeOptions<Item = object> extends ConformOptions<Item>, ReadOptions {
  /** The most rows, good and bad together. Default 100,000. */
  maxRows?: number;
  /** The most bytes of the file, before and after gzip. Default 64 MiB. */
  maxBytes?: number;
  /** The most bytes that a workbook unpacks to. Default 128 MiB. */
  maxUnpackedSize?: number;
  /** Deletes a file that Multer stored on disk, once it is read or refused. Default `false`. */
  removeFile?: boolean;
  /** Gets each bad row, and the handler gets the good ones. Default: any bad row refuses the upload. */
  onError?(error: RowError): unknown;
}

/** Checked options, sorted by who takes them. */
export interface PipeSettings<Item> {
  maxRows: number;
  removeFile: boolean;
  reading: ReadOptions;
  conforming: ConformOptions<Item>;
}

const MIB = 1024 * 1024;

const PIPE_RULES: OptionRules<ConformPipeOptions> = {
  ...CONFORM_RULES,
  ...READ_RULES,
  maxRows: is.limit,
  removeFile: is.boolean,
};

/** Checks the options and fills in the limits, which are tighter than those for files of one's own. */
export function pipeSettings<Item extends object>(options: ConformPipeOptions<Item>): PipeSettings<Item> {
  checkOptions<ConformPipeOptions>('ConformPipe', options, PIPE_RULES);
  const { maxRows = 100_000, maxBytes = 64 * MIB, maxUnpackedSize = 128 * MIB, removeFile = false } = options;
  const optionsIn = (rules: object): object =>
    Object.fromEntries(Object.entries(options).filter(([name]) => Object.hasOwn(rules, name)));
  const reading = readSettings('ConformPipe', { ...optionsIn(READ_RULES), maxBytes, maxUnpackedSize });
  return { maxRows, removeFile, reading, conforming: optionsIn(CONFORM_RULES) };
}
