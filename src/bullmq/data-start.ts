import type { ConformOptions } from '../conform/conform-options';
import { ConformRun } from '../conform/conform-run';
import type { HeaderRow } from '../conform/headers/header-row';
import type { Plan } from '../conform/plan';
import type { Rows } from '../rows/open-rows';
import { AsyncSequence } from '../sequence/async-sequence';

const FOUND = new Error('the first data row is reached');

/** Where the data of a file starts for a schema: below the skipped rows, the titles and the header. */
export async function findDataStart(
  plan: Plan,
  rows: Rows,
  { skipFirst, skipRows, skipBlanks, headers, nullValues }: ConformOptions,
): Promise<{ header: HeaderRow | undefined; firstLine: number }> {
  // `skipIf` sees a row before any of the schema's own code does.
  const skipIf = (): never => {
    throw FOUND;
  };
  const run = new ConformRun(plan, rows, {
    skipFirst,
    skipRows,
    skipBlanks,
    headers,
    nullValues,
    skipIf,
    onWarning() {},
  });
  try {
    await new AsyncSequence(() => run).first();
    return { header: run.header, firstLine: Infinity };
  } catch (error) {
    if (error !== FOUND) throw error;
    return { header: run.header, firstLine: run.line };
  }
}
