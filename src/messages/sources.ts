import { FILE_MESSAGES, type FileKinds } from './files';
import type { Catalogue, NoParams, SourceErrorCode } from './wording';
import { WORKBOOK_MESSAGES, type WorkbookKinds } from './workbooks';
import { OUTPUT_MESSAGES, type OutputKinds } from './writing';

/** What ends the reading of an input. */
export interface SourceKinds extends FileKinds, WorkbookKinds, OutputKinds {
  'source-consumed': NoParams;
  'too-many-new-keys': { limit: number };
  'too-many-rows': { maxRows: number };
  'empty-file': NoParams;
  'nothing-to-scaffold': NoParams;
}

const NOT_THE_FILE = 'The file could not be read, through no fault of its own.';

/** The reason of each code, for the kinds that have none of their own. */
export const SOURCE_REASONS: Record<SourceErrorCode, string> = {
  encoding: 'The file has characters that cannot be read; save it as "CSV UTF-8" or as an Excel workbook.',
  quote: 'A quotation mark in the file is not closed, or stands in the wrong place.',
  limit: 'The file, or a row in it, is too large.',
  format: 'The file holds no table that can be read; save it as CSV or as an Excel workbook.',
  workbook: 'The workbook cannot be opened; save a new copy of it without a password.',
  sheet: 'The workbook lacks the sheet that is needed.',
  dialect: 'It is not clear how the cells of the file are separated.',
  io: NOT_THE_FILE,
  consumed: NOT_THE_FILE,
  dependency: NOT_THE_FILE,
};

export const SOURCE_MESSAGES: Catalogue<SourceKinds, SourceErrorCode> = {
  ...FILE_MESSAGES,
  ...WORKBOOK_MESSAGES,
  ...OUTPUT_MESSAGES,
  'source-consumed': {
    code: 'consumed',
    message: () =>
      'this stream or iterator can be read only once, and already was; ' +
      'open it again, or give something that can be read twice, such as a path or an array',
  },
  'too-many-new-keys': {
    code: 'limit',
    message: ({ limit }) => `more than ${limit} rows bring a key that no row before them has`,
  },

  'too-many-rows': {
    code: 'limit',
    message: ({ maxRows }) => `the file has more rows than maxRows (${maxRows})`,
    reason: ({ maxRows }) => `the file has more than ${maxRows} rows`,
  },
  'empty-file': { code: 'format', reason: () => 'the file is empty' },
  'nothing-to-scaffold': { code: 'format', message: () => 'the input has no rows to make a model from' },
};
