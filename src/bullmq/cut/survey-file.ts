import { hasOpenLocale, settleLocales } from '../../conform/auto-locale';
import type { Plan, SettledLocales, WantedHeader } from '../../plan/plan';
import { silentDoubts } from '../../record/doubt-reporter';
import type { Rows } from '../../rows/open-rows';
import type { ReadRequest } from '../../rows/source';
import { Blanks } from '../../table/blanks';
import { headerPolicy } from '../../table/header-policy';
import type { HeaderRow } from '../../table/header-row';
import { headerHints } from '../../table/header-search';
import type { TravellingOptions } from '../enqueue-options';
import { findDataStart } from '../walk-rows';

/** What `enqueueImport` knows of how rows will be read. */
export interface SurveyOptions {
  plan: Plan | undefined;
  rows: TravellingOptions;
}

/** What a schema settles about a file. Without one, it is empty. */
export interface SchemaFindings {
  /** Set if a row of the file is the header. */
  header?: HeaderRow;
  wanted?: readonly WantedHeader[];
  /** What tells the reader the separator and the code page. */
  hints?: Partial<ReadRequest>;
  locales?: SettledLocales;
}

/** Reads as much of a file's start as the schema needs. It throws for a header that no part could be read under. */
export async function surveyFile(open: () => Rows, { plan, rows }: SurveyOptions): Promise<SchemaFindings> {
  if (!plan) return {};
  const { header } = await findDataStart(plan, open(), rows, silentDoubts(rows.strict));
  const policy = headerPolicy(plan, rows);
  return {
    header: header?.line === undefined ? undefined : header,
    wanted: policy.wanted,
    hints: headerHints(policy, new Blanks(rows.nullValues)),
    locales: hasOpenLocale(plan) ? await settleLocales(plan, open(), rows) : undefined,
  };
}
