import type { Rows } from '../../rows/open-rows';
import { END, WAIT } from '../../sequence/run';
import { Blanks } from '../blanks';
import type { ConformOptions } from '../conform-options';
import { DataRows } from '../data-rows';
import { DoubtReporter } from '../doubts/doubt-reporter';
import type { Plan, SettledLocales } from '../plan';
import { AutoLocale } from './auto-locale';

/**
 * What a run over all of these rows would make of `locale: 'auto'`, for runs over parts of them. It builds no record,
 * reads only while a column is open, and closes the rows. It gives `{}` if the plan leaves nothing to the file.
 */
export async function settleLocales(plan: Plan, input: Rows, given: ConformOptions): Promise<SettledLocales> {
  const options = { ...given, onWarning: () => {}, onProgress: undefined };
  const blanks = new Blanks(options.nullValues);
  const rows = new DataRows(plan, input, options, blanks, new DoubtReporter(options, undefined));
  let settled: SettledLocales = {};
  const auto = new AutoLocale(plan, rows, blanks, (locales) => (settled = { ...settled, ...locales }));
  try {
    while (auto.open.length > 0) {
      options.signal?.throwIfAborted();
      const step = rows.next();
      if (step === END) break;
      if (step === WAIT) await rows.wait();
      const lookAhead = step === true ? auto.lookAhead() : undefined;
      for (let done = !lookAhead; !done;) {
        const ahead = lookAhead!.step();
        if (ahead === WAIT) await lookAhead!.wait();
        done = ahead === true;
      }
    }
  } finally {
    await rows.close();
  }
  return { ...Object.fromEntries(auto.open.map(({ column }) => [column.path, null])), ...settled };
}
