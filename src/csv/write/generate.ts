import { SchemaError } from '../../errors';
import { shown } from '../../printable';
import type { CsvOptions, Header } from '../options';
import { csvSettings } from '../settings';
import { RowFormatter } from './row-formatter';

/** A line is a rope of its fields until it is joined. Joining early lets the ropes die young, which is cheap. */
const LINES_PER_JOIN = 256;

/** The rows as one text, for the function named `owner`. `tableHeaders` serve when no row brings any. */
export function generate(
  owner: string,
  rows: Iterable<unknown>,
  options: CsvOptions | undefined,
  ownDefaults?: CsvOptions,
  tableHeaders?: readonly Header[],
): string {
  const formatter = new RowFormatter(owner, csvSettings(owner, options, ownDefaults));
  if (typeof rows !== 'object' || typeof rows?.[Symbol.iterator] !== 'function') {
    throw new SchemaError(`${owner}: expected rows, got ${shown(rows)}; CSV.writer takes async ones`);
  }
  let text = '';
  const lines: string[] = [];
  for (const row of rows) {
    if (lines.push(formatter.format(row)) === LINES_PER_JOIN) text += lines.splice(0).join('');
  }
  return text + lines.join('') + formatter.finish(tableHeaders);
}
