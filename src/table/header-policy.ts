import type { ConformOptions } from '../plan/conform-options';
import {
  columnsOf,
  fixedPositionsOf,
  type Plan,
  type WantedHeader,
  wantedHeadersOf,
  widthFor,
} from '../plan/plan';

/** Says which row of a table is its header, and what a wrong one means. */
export interface HeaderPolicy {
  /**
   * - `none`: no row is a header.
   * - `first`: the first row that is not blank.
   * - `named`: the first row with the wanted headers.
   * - `detect`: the same, or else the row that looks like a header.
   */
  readonly rule: 'none' | 'first' | 'named' | 'detect';
  /** Every header that the schema names. */
  readonly wanted: readonly WantedHeader[];
  /** The option `headers`, which replaces the names that the table has. */
  readonly names: readonly string[] | undefined;
  /** How many rows make up the header. */
  readonly height: number;
  /** The options say that there is a header row. */
  readonly isPromised: boolean;
  /** How many cells a row needs for the columns that are read by position. */
  readonly neededWidth: number;
  /**
   * The plan that the header must serve. Without one, the table is only looked at: a header that is missing or changes
   * is no error, and none is in doubt.
   */
  readonly plan: Plan | undefined;
}

type HeaderOptions = Pick<ConformOptions, 'headers' | 'skipFirst' | 'headerRows'>;

/** The policy of a run that makes records. */
export function headerPolicy(plan: Plan, options: HeaderOptions): HeaderPolicy {
  const columns = columnsOf(plan);
  const wanted = wantedHeadersOf(columns);
  const stated = statedPolicy(options);
  const policy = {
    ...stated,
    wanted,
    plan,
    neededWidth: stated.names?.length ?? widthFor(fixedPositionsOf(columns)),
  };
  if (stated.names || !plan.readsHeader) return policy;

  // `mapping` can put positions in place of every name that would have set the header apart from titles.
  const lacksNames = wanted.every(({ mayBeMissing }) => mayBeMissing) && mappedWidthOf(plan) > 0;
  if (!lacksNames) return { ...policy, rule: wanted.length > 0 ? 'named' : 'first' };
  const isDenied = options.skipFirst === false && wanted.length === 0 && !stated.isPromised;
  return { ...policy, rule: isDenied ? 'none' : 'detect' };
}

/** The policy for looking at a table. It takes the header that a run would, and the likeliest where a run would fail. */
export function previewPolicy(plan: Plan | undefined, options: HeaderOptions): HeaderPolicy {
  if (plan) return { ...headerPolicy(plan, options), plan: undefined };
  const stated = statedPolicy(options);
  return options.headers || options.skipFirst ? stated : { ...stated, rule: 'detect' };
}

/** The policy that the options alone state. */
export function statedPolicy({ headers, skipFirst, headerRows }: HeaderOptions): HeaderPolicy {
  const isPromised = Boolean(skipFirst) || headerRows !== undefined;
  return {
    rule: isPromised ? 'first' : 'none',
    wanted: [],
    names: headers,
    height: headerRows ?? 1,
    isPromised,
    neededWidth: headers?.length ?? 0,
    plan: undefined,
  };
}

/** How many cells a row needs for the positions of `mapping`. */
export function mappedWidthOf(plan: Plan): number {
  return widthFor(fixedPositionsOf(columnsOf(plan).filter(({ isMapped }) => isMapped)));
}
