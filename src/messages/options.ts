import type { Catalogue } from './wording';

/** The mistakes in a call's options that the command's flags can make too. `owner` is the function that was called. */
export interface OptionKinds {
  'separator-holds-quote': { owner: string };
  'widths-with-marks': { owner: string; option: string };
  'widths-beyond-max-columns': { owner: string; maxColumns: number };
  'widths-beyond-record-size': { owner: string; maxRecordSize: number };
}

export const OPTION_MESSAGES: Catalogue<OptionKinds, 'schema'> = {
  'separator-holds-quote': {
    code: 'schema',
    message: ({ owner }) => `${owner}: colSep must not hold the quoteChar or the escapeChar`,
    options: ['colSep', 'quoteChar', 'escapeChar'],
  },
  'widths-with-marks': {
    code: 'schema',
    message: ({ owner, option }) =>
      `${owner}: widths and ${option} exclude each other: fixed-width text has no marks`,
    options: ({ option }) => [option],
  },
  'widths-beyond-max-columns': {
    code: 'schema',
    message: ({ owner, maxColumns }) => `${owner}: widths has more columns than maxColumns (${maxColumns})`,
    options: ['maxColumns'],
  },
  'widths-beyond-record-size': {
    code: 'schema',
    message: ({ owner, maxRecordSize }) =>
      `${owner}: widths add up to more than maxRecordSize (${maxRecordSize})`,
    options: ['maxRecordSize'],
  },
};
