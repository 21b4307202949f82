import { SchemaError } from '../errors';
import { checkInput, type Input } from '../files/input';
import type { Destination } from '../files/write/destination';
import { shown } from '../printable';
import { type FilterOptions, splitFilterOptions } from './filter-options';
import { CsvStream } from './read/csv-stream';
import { parsingOf } from './read/parsing';
import { CsvWriter, type WritableRow } from './write/csv-writer';

const OWNER = 'CSV.filter';

/** What a filter gives for a row: nothing to write it as it now is, another row in its place, or `null` to drop it. */
export type Filtered = WritableRow | null | undefined | void;

/** Reads rows, hands each to `edit`, and writes them. */
export async function filter(
  input: Input,
  output: Destination,
  edit: (row: never) => unknown,
  options: FilterOptions = {},
): Promise<void> {
  checkInput(OWNER, input);
  if (typeof edit !== 'function') throw new SchemaError(`${OWNER}: expected a function, got ${shown(edit)}`);
  const sides = splitFilterOptions(options);
  const parsing = parsingOf(OWNER, sides.input);
  // A line of headers is written in the input's dialect.
  if (sides.output.headers === sides.input.headers)
    sides.output.headers = parsing.givenHeaders ?? sides.output.headers;
  const reader = new CsvStream<WritableRow>(input, parsing);
  const writer = new CsvWriter(OWNER, output, sides.output, () => reader.headers);

  async function* edited(): AsyncGenerator<WritableRow> {
    for await (const row of reader) {
      const result = await edit(row as never);
      if (result !== null && result !== false) yield typeof result === 'object' ? result : row;
    }
  }
  await writer.writeAll(edited());
  await writer.close();
}
