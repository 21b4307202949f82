import type * as Encoder from './xlsx-encoder';

/** The writer of workbooks, which Node loads on first use. */
export function loadXlsxEncoder(): typeof Encoder.XlsxEncoder {
  // eslint-disable-next-line no-restricted-globals -- a browser gets the twin of this file
  return (require('./xlsx-encoder') as typeof Encoder).XlsxEncoder;
}
