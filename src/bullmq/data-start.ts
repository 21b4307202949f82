import type { ConformOptions } from '../conform/conform-options';
import type { Plan } from '../plan/plan';
import type { DoubtReporter } from '../record/doubt-reporter';
import type { Rows } from '../rows/open-rows';
import type { HeaderRow } from '../table/header-row';
import { walkRows } from './walk-rows';

/** What stands above the data of a file. */
export interface DataStart {
  header: HeaderRow | undefined;
  /** Rows above this line are titles, the header or skipped. */
  firstLine: number;
  /** The separator of text, as the schema settles it. */
  colSep: string | undefined;
}

/** Where the data of a file starts for a schema. `doubts` gets those about the titles and the header. */
export async function findDataStart(
  plan: Plan,
  input: Rows,
  options: ConformOptions,
  doubts: DoubtReporter,
): Promise<DataStart> {
  let firstLine = Infinity;
  const { header, found } = await walkRows(
    plan,
    input,
    { ...options, skipIf: undefined, skipLast: undefined },
    (rows, isData) => {
      const headerLine = rows.header?.rows.at(-1)?.line;
      if (headerLine !== undefined) firstLine = headerLine + 1;
      else if (isData) firstLine = rows.cursor.line;
      return firstLine < Infinity;
    },
    doubts,
  );
  return { header, firstLine, colSep: found.dialect?.colSep };
}
