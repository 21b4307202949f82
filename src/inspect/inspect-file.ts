import { checkOptions, is, type OptionRules } from '../check-options';
import { CONFORM_RULES } from '../conform/conform-options';
import { checkInput, closeUnread, type Input } from '../files/input';
import { READ_RULES, readSettings } from '../files/read-options';
import { readRows } from '../files/read-rows';
import type { Plan } from '../plan/plan';
import { planOf } from '../plan/plan-of';
import { DoubtReporter } from '../record/doubt-reporter';
import { plainCell } from '../rows/cells';
import { openRows, releaseRows, type Rows } from '../rows/open-rows';
import { plainRequest, type ReadRequest, SEARCHED_ROWS } from '../rows/source';
import { resolveSchema } from '../schema/resolve-schema';
import { Blanks } from '../table/blanks';
import { keptRow, type KeptRow } from '../table/detect-header';
import { HeaderSearch } from '../table/header-search';
import { chooseHeader } from './choose-header';
import type { Inspection, InspectOptions } from './inspection';
import { matchColumns } from './match-columns';

const SHOWN_ROWS = 10;
const INSPECT_RULES: OptionRules<InspectOptions> = { ...READ_RULES, ...CONFORM_RULES, schema: is.anything };

/**
 * Reads only the start of a file, and tells what an upload page needs: its kind, its headers, its first rows and,
 * with a `schema`, the header that each property would read. A missing header is no error. The input is closed.
 *
 * @example
 * const { headers, rows, columns } = await inspectFile(upload, { schema: Product, encoding: 'auto' });
 */
export async function inspectFile(input: Input, options: InspectOptions = {}): Promise<Inspection> {
  checkInput('inspectFile', input);
  const { plan, source } = prepare(input, options);
  const { skipRows = 0, skipLast = 0, signal, onWarning = () => {} } = options;
  const wantedRows = SEARCHED_ROWS + SHOWN_ROWS + skipLast;
  const doubts = new DoubtReporter({ onWarning });
  const request: ReadRequest = {
    ...plainRequest(),
    ...(plan && new HeaderSearch(plan, options).hints()),
    skipRows,
    previewRows: skipRows + wantedRows,
    signal,
    raise: (doubt) => doubts.raise(doubt),
  };
  const sample = await sampleOf(source, request, wantedRows, new Blanks(options.nullValues));
  const header = chooseHeader(sample, plan, options);
  const start = sample.findIndex(({ located }) => located.line === header?.rows.at(-1)?.line) + 1;
  const rows = sample
    .slice(start, Math.max(0, sample.length - skipLast))
    .map(({ located }) => Array.from(located.cells, plainCell) as string[])
    .filter((cells) => !options.skipIf?.(cells));
  const { kind = 'text', encoding, dialect, sheets = [], sheet } = request.found;
  return {
    kind,
    encoding,
    colSep: options.widths ? undefined : dialect?.colSep,
    sheets,
    sheet,
    headerLine: header?.line,
    headers: header?.names ?? [],
    rows: rows.slice(0, SHOWN_ROWS),
    ...(plan ? matchColumns(plan, header) : { columns: [], unusedHeaders: [] }),
  };
}

function prepare(input: Input, options: InspectOptions): { plan: Plan | undefined; source: Rows } {
  try {
    checkOptions('inspectFile', options, INSPECT_RULES);
    const { schema } = options;
    const read = Object.fromEntries(Object.entries(options).filter(([name]) => name in READ_RULES));
    readSettings('inspectFile', read);
    const plan = schema === undefined ? undefined : planOf(resolveSchema('inspectFile', schema), options);
    return { plan, source: readRows(input, read) };
  } catch (error) {
    closeUnread(input);
    throw error;
  }
}

/** The first `count` rows that are neither skipped nor blank. */
async function sampleOf(
  source: Rows,
  request: ReadRequest,
  count: number,
  blanks: Blanks,
): Promise<KeptRow[]> {
  const sample: KeptRow[] = [];
  let rowsAbove = -1;
  try {
    for await (const cursor of openRows(source, request)) {
      while (cursor.advance()) {
        if (++rowsAbove < request.skipRows! || blanks.firstFilled(cursor) < 0) continue;
        if (sample.push(keptRow(cursor, rowsAbove, (cell) => blanks.isBlank(cell))) === count) return sample;
      }
    }
    return sample;
  } finally {
    releaseRows(source);
  }
}
