import type { ConformOptions } from '../conform/conform-options';
import type { Plan } from '../plan/plan';
import { DoubtReporter } from '../record/doubt-reporter';
import { ImportSource } from '../rejects/import-source';
import type { Rows } from '../rows/open-rows';
import { END, WAIT } from '../sequence/run';
import { Blanks } from '../table/blanks';
import { DataRows } from '../table/table-reader';

/** A reporter that refuses nothing and tells no one. */
export function ignoredDoubts(): DoubtReporter {
  return new DoubtReporter({ onWarning() {} });
}

/**
 * Goes through rows as an import would, and builds no record. `see` is called after each step, which may have led to
 * a row of data, and ends the walk by giving `true`.
 */
export async function walkRows(
  plan: Plan,
  input: Rows,
  options: ConformOptions,
  see: (rows: DataRows, isData: boolean) => boolean,
  doubts = ignoredDoubts(),
): Promise<DataRows> {
  const source = new ImportSource(input, plan, options);
  const blanks = new Blanks(options.nullValues);
  const rows = new DataRows(plan, source, { ...options, onProgress: undefined }, blanks, doubts);
  try {
    for (let step; (step = rows.next()) !== END;) {
      if (step !== WAIT && see(rows, step)) break;
      if (step !== WAIT) continue;
      options.signal?.throwIfAborted();
      await rows.wait();
    }
  } finally {
    await rows.close();
  }
  return rows;
}
