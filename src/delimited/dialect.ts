import type { SourceError } from '../errors';

/** How a delimited text is written, and the limits on its records. Sizes count characters. */
export interface Dialect {
  /** Empty with `widths`. */
  colSep: string;
  /** The text has no separators and no quotes, and its columns are this many code points wide. */
  widths?: readonly number[];
  /** `null` when nothing quotes. */
  quoteChar: string | null;
  /** Inside quotes, makes a following quote or itself literal. A doubled quote always is. */
  escapeChar?: string;
  /** Reads `="00731"`, bare or quoted, as `00731`. Only for a `quoteChar` of `"`. */
  unwrapsFormulas?: boolean;
  /** Ends a record in place of LF, CRLF and CR, which are then text. */
  rowSep?: string;
  /** A line that starts with this text, or matches this pattern, where a record would start is skipped. */
  skipLines?: string | RegExp;
  /**
   * A quote inside an unquoted field, and text after a closing quote, are:
   * - `refuse`: errors;
   * - `keep`: text, quotes included;
   * - `keep-on-one-line`: the same, unless the field spans lines, where a stray quote has swallowed rows.
   */
  strayQuotes: 'refuse' | 'keep' | 'keep-on-one-line';
  /** The characters that are dropped around a quoted field. */
  padding: string;
  maxRecordSize: number;
  maxColumns: number;
  fieldSizeLimit: number;
  /** The class of the errors that the scanner throws. */
  errorClass: typeof SourceError;
}
