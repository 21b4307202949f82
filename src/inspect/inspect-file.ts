import { checkOptions, is, type OptionRules } from '../check-options';
import { checkInput, closeUnread, type Input } from '../files/input';
import { READ_RULES, readSettings } from '../files/read-options';
import { readRows } from '../files/read-rows';
import { CONFORM_RULES } from '../plan/conform-options';
import type { Plan } from '../plan/plan';
import { planOf } from '../plan/plan-of';
import { DoubtReporter } from '../record/doubt-reporter';
import { cellsOf } from '../rows/cells';
import type { Rows } from '../rows/open-rows';
import { SEARCHED_ROWS } from '../rows/source';
import { resolveSchema } from '../schema/resolve-schema';
import { previewPolicy } from '../table/header-policy';
import { TableReader } from '../table/table-reader';
import type { Inspection, InspectOptions } from './inspection';
import { matchColumns } from './match-columns';

const SHOWN_ROWS = 10;
/** The rows beyond those shown still count for the encoding and the warnings. */
const READ_ROWS = SEARCHED_ROWS + SHOWN_ROWS;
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
  const { skipRows = 0, skipLast = 0, onWarning = () => {} } = options;
  const doubts = new DoubtReporter({ onWarning });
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
    const read = Object.fromEntries(Object.entries(options).filter(([name]) => name in READ_RULES));
    readSettings('inspectFile', read);
    const plan = schema === undefined ? undefined : planOf(resolveSchema('inspectFile', schema), options);
    return { plan, source: readRows(input, read) };
  } catch (error) {
    closeUnread(input);
    throw error;
  }
}
