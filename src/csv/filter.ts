import { checkOptions, type OptionRules } from '../check-options';
import { SchemaError } from '../errors';
import { checkInput, type Input } from '../files/input';
import { shown } from '../printable';
import type { Destination } from '../write/destination';
import { refuseBlock, type RubyBlock } from './call-arguments';
import { CsvStream } from './readers';
import type { RowOf } from './result-types';
import type { WritableRow } from './row-formatter';
import { parsingOf } from './row-parser';
import { CSV_RULES, type CsvOptions } from './settings';
import { CsvWriter } from './writer';

const OWNER = 'CSV.filter';

const PREFIXES = { input: ['in', 'input'], output: ['out', 'output'] } as const;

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
  edit: RubyBlock;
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
    edit: edit as RubyBlock,
    options: options as FilterOptions,
  };
}

type Prefixed<Prefix extends string> = {
  [Name in keyof CsvOptions as `${Prefix}${Capitalize<Name>}`]: CsvOptions[Name];
};

/** An option serves both sides, unless `in`, `input`, `out` or `output` comes before its name, as in `outColSep`. */
export type FilterOptions = CsvOptions & Prefixed<'in' | 'input' | 'out' | 'output'>;

type InputOnly<Options> = {
  [
    Name in keyof Options as Name extends `input${infer Rest}`
      ? Uncapitalize<Rest>
      : Name extends `in${infer Rest}`
        ? Uncapitalize<Rest>
        : never
  ]: Options[Name];
};

/** The options under which the input is parsed. */
type InputOptions<Options> = Omit<Options, keyof InputOnly<Options>> & InputOnly<Options>;

const prefixed = (prefix: string, name: string): string => prefix + name[0].toUpperCase() + name.slice(1);

/** Checks the options of `CSV.filter`, and splits them between the two sides. */
function splitFilterOptions(options: FilterOptions): Record<'input' | 'output', CsvOptions> {
  const rules = Object.entries(CSV_RULES).flatMap(([name, rule]) => [
    [name, rule] as const,
    ...Object.values(PREFIXES).flatMap((side) =>
      side.map((prefix) => [prefixed(prefix, name), rule] as const),
    ),
  ]);
  checkOptions('CSV.filter', options, Object.fromEntries(rules) as OptionRules<FilterOptions>);

  const given: Record<string, unknown> = options as CsvOptions as Record<string, unknown>;
  const optionsOf = (side: keyof typeof PREFIXES): CsvOptions => {
    const entries = Object.keys(CSV_RULES).map((name) => {
      const names = PREFIXES[side].map((prefix) => prefixed(prefix, name));
      // The input's encoding is not the output's, and its header converters have run by then.
      if (side === 'input' || !isInputOnly(name, given)) names.push(name);
      return [name, names.map((each) => given[each]).find((value) => value !== undefined)];
    });
    return Object.fromEntries(entries) as CsvOptions;
  };
  return { input: optionsOf('input'), output: optionsOf('output') };
}

function isInputOnly(name: string, { headers }: CsvOptions): boolean {
  return name === 'encoding' || (name === 'headerConverters' && typeof (headers ?? true) === 'boolean');
}
