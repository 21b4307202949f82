import { SchemaError } from '../errors';
import { checkInput, type Input } from '../files/input';
import type { Destination } from '../files/write/destination';
import { shown } from '../printable';
import { type Block, refuseBlock } from './call-arguments';
import { type FilterOptions, type InputOptions, splitFilterOptions } from './filter-options';
import { CsvStream } from './read/csv-stream';
import { parsingOf } from './read/parsing';
import type { RowOf } from './result-types';
import { CsvWriter } from './write/csv-writer';
import type { WritableRow } from './write/row-formatter';

const OWNER = 'CSV.filter';

/** What a filter gives for a row: nothing to write it as it now is, another row in its place, or `null` to drop it. */
type Filtered = WritableRow | null | undefined | void;

/** The function of a filter with these options. */
export type Edit<Options> = (row: RowOf<InputOptions<Options>>) => Filtered | Promise<Filtered>;

/** Reads rows, hands each to `edit`, and writes them. It takes the arguments of `CSV.filter`. */
export async function filter(given: unknown[]): Promise<void> {
  const { input, output, edit, options } = filterArguments(given);
  checkInput(OWNER, input);
  const sides = splitFilterOptions(options);
  const parsing = parsingOf(OWNER, sides.input);
  // A line of headers is written in the input's dialect.
  if (sides.output.headers === sides.input.headers)
    sides.output.headers = parsing.givenHeaders ?? sides.output.headers;
  const reader = new CsvStream<WritableRow>(input, parsing);
  const writer = new CsvWriter(OWNER, output, sides.output, () => reader.headers);

  async function* edited(): AsyncGenerator<WritableRow> {
    for await (const row of reader) {
      const result = await edit(row);
      if (result !== null && result !== false) yield typeof result === 'object' ? result : row;
    }
  }
  await writer.writeAll(edited());
  await writer.close();
}

function filterArguments(given: unknown[]): {
  input: Input;
  output: Destination;
  edit: Block;
  options: FilterOptions;
} {
  const editAt = given.findIndex((argument) => typeof argument === 'function');
  if (editAt < 0)
    throw new SchemaError(`${OWNER}: expected a function, got ${shown(given[2] ?? given.at(-1))}`);
  if (editAt > 2) throw new SchemaError(`${OWNER}: the function comes before the options`);
  const [edit, options = {}, ...extra] = given.slice(editAt);
  refuseBlock(OWNER, extra, 'it takes only one');
  // Only what is left out is a standard stream. An `undefined` path is a mistake, and must not wait for a terminal.
  return {
    input: editAt > 0 ? (given[0] as Input) : process.stdin,
    output: editAt > 1 ? (given[1] as Destination) : process.stdout,
    edit: edit as Block,
    options: options as FilterOptions,
  };
}
