import type { ConformOptions } from '../plan/conform-options';
import type { Plan } from '../plan/plan';
import { type DoubtReporter, silentDoubts } from '../record/doubt-reporter';
import { ImportSource } from '../rejects/import-source';
import type { Rows } from '../rows/source';
import type { HeaderRow } from '../table/header-row';
import { headerPolicy } from '../table/header-search';
import { type TableOptions, TableReader } from '../table/table-reader';

/** What is above the data of a file. */
export interface DataStart {
  header: HeaderRow | undefined;
  /** Rows above this line are titles, the header or skipped. */
  firstLine: number;
  /** The separator of text, as the schema settles it. */
  colSep: string | undefined;
}

/**
 * Goes through rows as an import would, and builds no record. `visit` is called after each step, which may have led to a
 * row of data, and ends the walk by giving true.
 */
export async function walkRows(
  plan: Plan,
  rows: Rows,
  options: ConformOptions & Pick<TableOptions, 'continues'>,
  visit: (table: TableReader, isData: boolean) => boolean,
  doubts = silentDoubts(),
): Promise<TableReader> {
  const table = new TableReader(new ImportSource(rows, plan, options), headerPolicy(plan, options), {
    ...options,
    onProgress: undefined,
    raise: (doubt, header) => doubts.raise(doubt, header),
  });
  await table.walk((isData) => visit(table, isData));
  return table;
}

/** Where the data of a file starts for a schema. `doubts` gets those about the titles and the header. */
export async function findDataStart(
  plan: Plan,
  rows: Rows,
  options: ConformOptions,
  doubts: DoubtReporter,
): Promise<DataStart> {
  let firstLine = Infinity;
  const visit = ({ header, cursor }: TableReader, isData: boolean): boolean => {
    const headerLine = header?.rows.at(-1)?.line;
    if (headerLine !== undefined) firstLine = headerLine + 1;
    else if (isData) firstLine = cursor.line;
    return firstLine < Infinity;
  };
  const unskipped = { ...options, skipIf: undefined, skipLast: undefined };
  const { header, found } = await walkRows(plan, rows, unskipped, visit, doubts);
  return { header, firstLine, colSep: found.dialect?.colSep };
}
