import { settleLocales } from '../../conform/auto-locale';
import type { Plan, SettledLocales } from '../../plan/plan';
import { DoubtReporter } from '../../record/doubt-reporter';
import type { Rows } from '../../rows/open-rows';
import type { ReadRequest } from '../../rows/source';
import { HeaderSearch } from '../../table/header-search';
import { findDataStart } from '../data-start';
import type { TravellingOptions } from '../enqueue-options';
import { hasOpenLocale } from '../has-open-locale';
import type { StoredRow } from '../part-job';

/** What `enqueueImport` knows of how rows will be read. */
export interface SurveyOptions {
  plan: Plan | undefined;
  rows: TravellingOptions;
}

/** What a schema settles about a file. Without one, it is empty. */
export interface SchemaFindings {
  header?: StoredRow;
  /** What tells the reader the separator and the code page. */
  hints?: Partial<ReadRequest>;
  locales?: SettledLocales;
}

/** Reads as much of a file's start as the schema needs. It throws for a header that no part could be read under. */
export async function surveyFile(open: () => Rows, { plan, rows }: SurveyOptions): Promise<SchemaFindings> {
  if (!plan) return {};
  const doubts = new DoubtReporter({ strict: rows.strict, onWarning() {} });
  const { header } = await findDataStart(plan, open(), rows, doubts);
  return {
    header: header?.line === undefined ? undefined : { line: header.line, cells: header.names },
    hints: new HeaderSearch(plan, rows).hints(),
    locales: hasOpenLocale(plan) ? await settleLocales(plan, open(), rows) : undefined,
  };
}
