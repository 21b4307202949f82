import { checkOptions, type OptionRules } from '../check-options';
import type { CsvOptions } from './options';
import { CSV_RULES } from './settings';

const PREFIXES = { input: ['in', 'input'], output: ['out', 'output'] } as const;

type Prefixed<Prefix extends string> = {
  [Name in keyof CsvOptions as `${Prefix}${Capitalize<Name>}`]: CsvOptions[Name];
};

/** An option serves both sides, unless `in`, `input`, `out` or `output` stands before its name, as in `outColSep`. */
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
export type InputOptions<Options> = Omit<Options, keyof InputOnly<Options>> & InputOnly<Options>;

const prefixed = (prefix: string, name: string): string => prefix + name[0].toUpperCase() + name.slice(1);

/** Checks the options of `CSV.filter`, and splits them between the two sides. */
export function splitFilterOptions(options: FilterOptions): Record<'input' | 'output', CsvOptions> {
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
