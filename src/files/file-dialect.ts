import type { Dialect } from '../delimited/dialect';
import { SourceError } from '../errors';
import type { ReadSettings } from './read-options';

/** The forgiving dialect in which files are read. */
export function dialectOf(settings: ReadSettings, colSep: string): Dialect {
  const {
    widths,
    quoteChar = widths ? null : '"',
    escapeChar,
    skipLines,
    maxRecordSize,
    maxColumns,
  } = settings;
  return {
    colSep,
    widths,
    quoteChar,
    escapeChar,
    unwrapsFormulas: quoteChar === '"',
    skipLines,
    strayQuotes: 'keep-on-one-line',
    padding: ' \t',
    maxRecordSize,
    maxColumns,
    fieldSizeLimit: Infinity,
    errorClass: SourceError,
  };
}
