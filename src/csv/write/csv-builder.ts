import { SchemaError } from '../../errors';
import { isThenable } from '../../sequence/run';
import type { CsvOptions, Header } from '../options';
import { csvSettings } from '../settings';
import { RowFormatter, type WritableRow } from './row-formatter';

const OWNER = 'CSV.generate';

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
