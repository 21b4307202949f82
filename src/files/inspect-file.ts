import { checkOptions, is, type OptionRules, optionsIn } from '../check-options';
import type { ColumnType } from '../convert/column-types';
import { localized } from '../errors';
import { nearestName } from '../nearest-name';
import { CONFORM_RULES, type ConformOptions } from '../plan/conform-options';
import { columnsOf, type Plan, type PlannedColumn } from '../plan/plan';
import { planOf } from '../plan/plan-of';
import { DoubtReporter } from '../record/doubt-reporter';
import { cellsOf } from '../rows/cursor';
import { type Rows, SEARCHED_ROWS } from '../rows/source';
import type { SchemaLike } from '../schema/record-types';
import { resolveSchema } from '../schema/resolve-schema';
import { MAX_NAME_COMPARISONS } from '../table/header-checks';
import { type HeaderRow, namesOf } from '../table/header-row';
import { previewPolicy } from '../table/header-search';
import { TableReader } from '../table/table-reader';
import { checkInput, closeUnread, type Input } from './input';
import { READ_RULES, type ReadOptions, readSettings } from './read-options';
import { readRows } from './read-rows';

const SHOWN_ROWS = 10;
/** The rows beyond those shown still count for the encoding and the warnings. */
const READ_ROWS = SEARCHED_ROWS + SHOWN_ROWS;
const INSPECT_RULES: OptionRules<InspectOptions> = { ...READ_RULES, ...CONFORM_RULES, schema: is.anything };

/** The options of `inspectFile`: those of `readRows` and of `conform`. */
export interface InspectOptions extends ReadOptions, ConformOptions {
  /** The model whose columns are to be matched with the file's headers. */
  schema?: SchemaLike;
}

/** How one property of the schema would be read from the file. */
export interface InspectedColumn {
  /** As `mapping` names it: `price`, or `billing.zip` in a nested model. */
  property: string;
  type: ColumnType;
  /** Whether a blank cell is an issue. */
  required: boolean;
  /** The file's header that it reads; `undefined` if that is missing or occurs twice. */
  header: string | undefined;
  /** For a missing header, an unused one that is spelt much like it. */
  suggestion: string | undefined;
}

/** What the start of a file shows. It is plain JSON. */
export interface Inspection {
  kind: 'text' | 'workbook';
  /** Of a text file's start. */
  encoding: string | undefined;
  /** Of delimited text. */
  colSep: string | undefined;
  /** The names of a workbook's sheets; none for text. */
  sheets: string[];
  /** The sheet that was read. */
  sheet: string | undefined;
  /** `undefined` if no row is a header. */
  headerLine: number | undefined;
  /** By position, with `''` for a blank. */
  headers: string[];
  /** The first ten rows of data, as text. */
  rows: string[][];
  /** One for each column of the schema; none without a schema. */
  columns: InspectedColumn[];
  /** The headers that no column of the schema reads; none without a schema. */
  unusedHeaders: string[];
}

/**
 * Reads only the start of a file, and gives what an upload page needs: its kind, its headers, its first rows and,
 * with a `schema`, the header that each property would read. A missing header is no error. The input is closed.
 *
 * @example
 * const { headers, rows, columns } = await inspectFile(upload, { schema: Product, encoding: 'auto' });
 */
export function inspectFile(input: Input, options: InspectOptions = {}): Promise<Inspection> {
  return inspect(input, options).catch((error: unknown) =>
    Promise.reject(localized(error as Error, options?.messages)),
  );
}

async function inspect(input: Input, options: InspectOptions): Promise<Inspection> {
  checkInput('inspectFile', input);
  const { plan, source } = prepare(input, options);
  const { skipRows = 0, skipLast = 0, onWarning = () => {} } = options;
  const doubts = new DoubtReporter({ onWarning, messages: options.messages });
  const rows: string[][] = [];
  let rowCount = 0;
  let hasHeaderChanged = false;
  const table = new TableReader(source, previewPolicy(plan, options), {
    ...options,
    skipBlanks: true,
    onProgress: undefined,
    previewRows: skipRows + READ_ROWS + skipLast,
    raise: (doubt) => doubts.raise(doubt),
    onSkip(reason) {
      rowCount++;
      hasHeaderChanged ||= reason === 'changed-header';
    },
  });
  await table.walk((isData) => {
    if (isData) rowCount++;
    if (isData && rows.length < SHOWN_ROWS) rows.push(cellsOf(table.cursor) as string[]);
    const { titles = [], header } = table.start ?? {};
    return hasHeaderChanged || titles.length + (header?.rows.length ?? 0) + rowCount >= READ_ROWS;
  });

  const { header } = table;
  const { kind = 'text', encoding, dialect, sheets = [], sheet } = table.found;
  return {
    kind,
    encoding,
    colSep: options.widths ? undefined : dialect?.colSep,
    sheets,
    sheet,
    headerLine: header?.rows.at(0)?.line,
    headers: header?.names ?? [],
    rows,
    ...(plan ? matchColumns(plan, header) : { columns: [], unusedHeaders: [] }),
  };
}

function prepare(input: Input, options: InspectOptions): { plan: Plan | undefined; source: Rows } {
  try {
    checkOptions('inspectFile', options, INSPECT_RULES);
    const { schema } = options;
    const read = optionsIn<ReadOptions>(READ_RULES, options);
    readSettings('inspectFile', read);
    const plan = schema === undefined ? undefined : planOf(resolveSchema('inspectFile', schema), options);
    return { plan, source: readRows(input, read) };
  } catch (error) {
    closeUnread(input);
    throw error;
  }
}

/** Where each of a column's cells is; `undefined` for a header that is missing or occurs twice. */
export function matchedPositions(
  { places }: PlannedColumn,
  header: HeaderRow | undefined,
  width = header?.names.length ?? 0,
): (number | undefined)[] {
  return places.map((place) => {
    if (typeof place === 'number') return place < 0 ? width + place : place;
    const positions = header?.find(place) ?? [];
    return positions.length === 1 ? positions[0] : undefined;
  });
}

/** Which header each column of the plan reads, and which none does. */
export function matchColumns(
  plan: Plan,
  header: HeaderRow | undefined,
): Pick<Inspection, 'columns' | 'unusedHeaders'> {
  const names = header?.names ?? [];
  const matches = columnsOf(plan).map((column) => ({ column, positions: matchedPositions(column, header) }));
  const read = new Set(matches.flatMap(({ positions }) => positions));
  const unusedHeaders = names.filter((name, position) => name !== '' && !read.has(position));
  // A name that occurs twice would be no use in a mapping.
  let offered = unusedHeaders.filter(
    (name) => header?.find({ source: name, prefix: '', mayBeMissing: true }).length === 1,
  );
  let comparisons = 0;

  const columns = matches.map(({ column, positions }): InspectedColumn => {
    const { path: property, type = 'string', places } = column;
    const missing = places.find((place, at) => typeof place !== 'number' && positions[at] === undefined);
    const described = { property, type, required: column.isRequired() };
    if (typeof missing !== 'object')
      return { ...described, header: names[positions[0]!], suggestion: undefined };
    const spellings =
      (comparisons += offered.length) > MAX_NAME_COMPARISONS ? [] : [...namesOf(missing), property];
    const suggestion = spellings.map((spelling) => nearestName(spelling, offered)).find(Boolean);
    offered = offered.filter((name) => name !== suggestion);
    return { ...described, header: undefined, suggestion };
  });
  return { columns, unusedHeaders };
}
