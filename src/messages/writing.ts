import { printable, shown } from '../printable';
import { type NoDetails, type RefusalCatalogue, refused } from './cells';
import type { Catalogue, IssueCode, NoParams, SourceErrorCode, Wording } from './wording';

/** Why `toRows` refuses a value, besides its being of the wrong type. */
export interface WritingRefusals {
  'no-cell-for-value': NoDetails;
  'date-does-not-read-back': NoDetails;
  'element-holds-separator': NoDetails;
  'too-many-written-cells': { count: number };
}

/** Why `writeRows` refuses a cell. */
export interface WrittenCellKinds {
  'unwritable-cell': { value: unknown };
  'lone-surrogate': { value: string };
  'unencodable-character': { value: string; character: string; encoding: string };
}

/** What ends a write. There is no `path` for a stream. */
export interface OutputKinds {
  /** `code` and `detail` are those of the system's error. */
  'unwritable-destination': { path?: string; code?: string; detail: string };
  'write-aborted': { path?: string };
  'write-after-close': NoParams;
  'too-many-sheet-rows': { limit: number };
  'too-many-sheet-columns': { limit: number };
  'sheet-text-too-long': { limit: number; escapeLength: number };
}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such folder',
  EISDIR: 'it is a directory, not a file',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
  ERR_STREAM_PREMATURE_CLOSE: 'it was closed before the last row',
};

export const WRITING_REFUSAL_MESSAGES: RefusalCatalogue<WritingRefusals> = {
  'no-cell-for-value': refused('invalid', {
    cause: 'no cell can hold such a value',
    advice: 'give the column a "type" or a "write" function',
    options: ['type', 'write'],
  }),
  'date-does-not-read-back': refused('invalid', {
    cause: 'it would not read back as the same date',
    advice: 'it would not read back under "format"',
    options: ['format'],
  }),
  'element-holds-separator': refused('invalid', { advice: 'choose another for "split"', options: ['split'] }),
  'too-many-written-cells': refused('invalid', { cause: ({ count }) => `it makes ${count}` }),
};

export const WRITTEN_CELL_MESSAGES: Catalogue<WrittenCellKinds, IssueCode> = {
  'unwritable-cell': {
    ...mustBe('text, a finite number, a boolean or a valid Date'),
    reason: () => 'a cell cannot hold this value',
  },
  'lone-surrogate': {
    ...mustBe('text without half a surrogate pair'),
    reason: () => 'the text has a broken character',
  },
  'unencodable-character': {
    code: 'invalid',
    reason: ({ character, encoding }) => `the character ${shown(character)} cannot be saved as ${encoding}`,
    message: ({ value, character, encoding }) =>
      `${encoding} has no ${shown(character)}, which is in ${shown(value)}; choose another "encoding"`,
  },
};

export const OUTPUT_MESSAGES: Catalogue<OutputKinds, SourceErrorCode> = {
  'unwritable-destination': {
    code: 'io',
    message: ({ path, code = '', detail }) => cannotWrite(path, SYSTEM_ERRORS[code] ?? detail),
  },
  'write-aborted': { code: 'io', message: ({ path }) => cannotWrite(path, 'the write was aborted') },
  'write-after-close': { code: 'io', message: () => 'cannot write after close' },
  'too-many-sheet-rows': {
    code: 'limit',
    message: ({ limit }) => sheetHolds(`${limit} rows`),
    reason: ({ limit }) => `a sheet holds at most ${limit} rows, and there are more`,
  },
  'too-many-sheet-columns': { code: 'limit', message: ({ limit }) => sheetHolds(`${limit} columns`) },
  'sheet-text-too-long': {
    code: 'limit',
    message: ({ limit, escapeLength }) =>
      sheetHolds(`${limit} characters in a cell, where a control code counts as ${escapeLength}`),
  },
};

function mustBe(expected: string): Wording<{ value: unknown }, IssueCode> {
  return {
    code: 'invalid',
    message: ({ value }) => `expected ${expected}, got ${shown(value)}`,
  };
}

function cannotWrite(path: string | undefined, why: string): string {
  return `cannot write ${path === undefined ? 'to the stream' : `"${printable(path, 200)}"`}: ${why}`;
}

function sheetHolds(limit: string): string {
  return `an xlsx sheet holds at most ${limit}; write CSV instead`;
}
