import { SchemaError } from '../errors';
import { shown } from '../printable';
import { isThenable } from '../sequence/run';
import { RowFormatter, type WritableRow } from './row-formatter';
import { type CsvOptions, csvSettings, type Header } from './settings';

/** A line is a rope of its fields until it is joined. Joining early lets the ropes die young, which is cheap. */
const LINES_PER_JOIN = 256;

const OWNER = 'CSV.generate';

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

/** What `CSV.generate` gives to a function that writes the rows. */
export interface CsvBuilder {
  /** How many rows were written, the header row included. */
  readonly lineno: number;
  /** The headers: those of the options, or of the first row. */
  readonly headers: readonly Header[] | undefined;
  /** Appends a row. */
  write(row: WritableRow): CsvBuilder;
}

/** The text of the rows that `build` writes before it returns. */
export function buildCsv(build: (csv: CsvBuilder) => unknown, options: CsvOptions | undefined): string {
  const formatter = new RowFormatter(OWNER, csvSettings(OWNER, options));
  const tooLate = `${OWNER} cannot wait for rows; write them before its function returns, or use CSV.writer`;
  let text = '';
  let hasReturned = false;
  const builder: CsvBuilder = {
    get lineno() {
      return formatter.lineno;
    },
    get headers() {
      return formatter.headers;
    },
    write(row) {
      if (hasReturned) throw new SchemaError(tooLate);
      text += formatter.format(row);
      return builder;
    },
  };
  const result = build(builder);
  hasReturned = true;
  if (!isThenable(result)) return text + formatter.finish();
  result.then(undefined, () => {});
  throw new SchemaError(tooLate);
}
