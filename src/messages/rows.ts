import { shown } from '../printable';
import type { Catalogue, IssueCode, NoParams, Wording } from './wording';

/** The caller's functions that can throw on a row. */
export type Callback =
  'preprocessor' | 'default' | 'virtual' | 'write' | 'validator' | 'validate' | 'assignment';

/** A callback has thrown. `text` is the error's own, where that is meant for the person with the file. */
interface Thrown {
  callback: Callback;
  value?: unknown;
  text?: string;
}

/** What makes a row bad, besides a cell that its type refuses. */
export interface RowKinds {
  required: NoParams;
  'extra-cell': { value: unknown; headerWidth: number };
  /** A later row of a record differs from the first in a cell of the parent. */
  'parent-differs': { value: unknown; first: unknown; firstLine: number };
  'callback-threw': Thrown;
  'validator-threw': Thrown;
  /** A column's `validate` has refused the value, with its own `text` or with `false`. */
  'invalid-value': { value: unknown; text?: string };
  /** The option `validate` has refused the record. `plainText` is `text` without the property's name, and `limits` are the rule's. */
  'invalid-record': { text?: string; plainText?: string; rule?: string; limits?: readonly unknown[] };
}

export const ROW_MESSAGES: Catalogue<RowKinds, IssueCode> = {
  required: {
    code: 'required',
    finding: () => 'a value is required, and the cell is blank',
    reason: () => 'this cell is empty, and must be filled in',
  },
  'extra-cell': {
    code: 'extra-cells',
    reason: ({ value }) =>
      `${shown(value)} stands to the right of the last column, so the row has probably slipped; move each value under its heading`,
    finding: ({ value, headerWidth }) =>
      `${shown(value)} stands beyond the header's ${headerWidth} columns, so an unquoted separator has ` +
      'probably shifted the row',
    remedy: () => 'allowExtraCells accepts such rows',
    options: ['allowExtraCells'],
  },
  'parent-differs': {
    code: 'invalid',
    reason: ({ value, first, firstLine }) =>
      `${shown(value)} differs from ${shown(first)} on line ${firstLine}, where this entry starts; make it the same, or leave it blank`,
  },
  'callback-threw': thrown('preprocess'),
  'validator-threw': thrown('validation'),
  'invalid-value': {
    code: 'validation',
    message: ({ value, text = 'the value is not valid' }) => `${text} (got ${shown(value)})`,
    reason: ({ text = 'the value is not valid' }) => text,
  },
  'invalid-record': {
    code: 'validation',
    message: ({ text = 'the record is not valid' }) => text,
    reason: ({ text = 'the record is not valid', plainText = text }) => plainText,
  },
};

function thrown(code: IssueCode): Wording<Thrown, IssueCode> {
  return {
    code,
    message({ callback, value, text }, privateText) {
      const name = callback === 'write' || callback === 'validate' ? callback : `the ${callback}`;
      return `${name} failed${value === undefined ? '' : ` on ${shown(value)}`}: ${text ?? privateText}`;
    },
    reason: ({ value, text }) =>
      `${value === undefined ? 'the row' : shown(value)} could not be ${text ? `accepted: ${text}` : 'processed'}`,
  };
}
