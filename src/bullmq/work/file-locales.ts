import { hasOpenLocale, settleLocales } from '../../conform/auto-locale';
import { withLocales } from '../../plan/column-codec';
import type { Plan, SettledLocales } from '../../plan/plan';
import type { Rows } from '../../rows/open-rows';
import type { ImportOptions } from '../../typeorm/import-options';
import type { PartJob } from '../part-job';

/** The options that decide which cells prove a notation. */
const DECIDING = [
  'skipFirst',
  'headers',
  'headerRows',
  'skipRows',
  'skipLast',
  'skipIf',
  'nullValues',
  'mapping',
  'lookup',
  'locale',
] as const;
const MOST_KEPT = 16;

/** What `locale: 'auto'` comes to in whole files, for one import of a processor. */
export class FileLocales {
  private readonly kept = new Map<string, Promise<SettledLocales>>();

  /** The job's, if `enqueueImport` knew all that decides them. Otherwise the file is read, once for all its parts. */
  async of(job: PartJob, plan: Plan, options: ImportOptions, whole: () => Rows): Promise<SettledLocales> {
    if (!hasOpenLocale(plan)) return {};
    const { locales, options: stored } = job;
    const wasKnown = DECIDING.every((name) => options[name] === undefined || name in stored.rows);
    if (locales && wasKnown && !hasOpenLocale(withLocales(plan, locales))) return locales;

    const key = JSON.stringify([job.cut, stored]);
    let settling = this.kept.get(key);
    if (!settling) {
      if (this.kept.size === MOST_KEPT) this.kept.delete(this.kept.keys().next().value!);
      this.kept.set(key, (settling = settleLocales(plan, whole(), options)));
      settling.catch(() => this.kept.delete(key));
    }
    return settling;
  }
}
