import { SchemaError } from '../../errors';
import { shown } from '../../printable';
import type { CsvOptions } from '../options';
import { csvSettings } from '../settings';
import { RowFormatter } from './row-formatter';

/** The rows as one text, for the function named `owner`. */
export function generate(
  owner: string,
  rows: Iterable<unknown>,
  options: CsvOptions | undefined,
  ownDefaults?: CsvOptions,
): string {
  const formatter = new RowFormatter(owner, csvSettings(owner, options, ownDefaults));
  if (typeof rows !== 'object' || typeof rows?.[Symbol.iterator] !== 'function') {
    throw new SchemaError(`${owner}: expected rows, got ${shown(rows)}; CSV.writer takes async ones`);
  }
  let text = '';
  for (const row of rows) text += formatter.format(row);
  return text + formatter.finish();
}
