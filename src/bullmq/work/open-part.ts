import type { ConformWarning } from '../../doubts';
import { SchemaError } from '../../errors';
import { readSettings } from '../../files/read-options';
import { StreamedRows } from '../../files/read-rows';
import { settledLocales, withLocales } from '../../plan/column-codec';
import { columnsOf, type Plan, wantedHeadersOf } from '../../plan/plan';
import { shown } from '../../printable';
import { DoubtReporter } from '../../record/doubt-reporter';
import type { Rows } from '../../rows/open-rows';
import type { ImportOptions } from '../../typeorm/import-options';
import { loadDoubt, type PartJob } from '../part-job';
import { readOptionsOf } from '../stored-options';
import { findDataStart } from '../walk-rows';
import type { FileLocales } from './file-locales';
import { PartContext } from './part-context';
import type { PartFile } from './part-file';
import { PartRows } from './part-rows';

/** A part that is ready to be imported, as often as it takes. */
export interface OpenPart {
  rows(): Rows;
  /** The options under which its rows read as they would in the whole file. */
  options: ImportOptions;
  /** Those about the file as a whole. */
  warnings: ConformWarning[];
}

/** Finds out all that a part must know of the rest of its file. Under `strict`, a doubt about the file is thrown. */
export async function openPart(
  job: PartJob,
  file: PartFile,
  openPlan: Plan,
  given: ImportOptions,
  fileLocales: FileLocales,
): Promise<OpenPart> {
  const { text, range, part, parts } = job;
  const settings = readSettings('importProcessor', readOptionsOf(job.options));
  if (!text) return { rows: () => new StreamedRows(file.own(), settings), options: given, warnings: [] };

  const { encoding, colSep } = text;
  const whole = (): Rows => new StreamedRows(file.from(0), { ...settings, encoding });
  const doubts = new DoubtReporter({
    strict: given.strict,
    onWarning: part === 0 ? given.onWarning : () => {},
  });
  const isNamed = !given.headers && wantedHeadersOf(columnsOf(openPlan)).length > 0;
  for (const doubt of text.doubts ?? []) if (!(doubt.unlessNamed && isNamed)) doubts.raise(loadDoubt(doubt));
  const start = await findDataStart(openPlan, whole(), given, doubts);
  if (start.colSep !== colSep) {
    throw new SchemaError(
      `the file was cut as if ${shown(colSep)} stood between its cells, and for this schema ${shown(start.colSep)} ` +
        'does; give enqueueImport the schema, or colSep',
    );
  }
  const locales = await fileLocales.of(job, openPlan, given, whole);

  const rowsOf = (bytes: AsyncIterable<Buffer>, line: number, endsFile: boolean): Rows =>
    new PartRows({ bytes, size: range.end - range.start, line, endsFile }, text, settings, start.firstLine);
  const isLast = part === parts - 1;
  const own = (): Rows => rowsOf(file.own(), range.firstLine, isLast);
  // The lines of the rows below are never shown.
  const below = isLast ? undefined : (): Rows => rowsOf(file.from(range.end), start.firstLine, true);
  const plan = withLocales(openPlan, locales);
  const context = new PartContext(job, plan, given, start, { whole, own, below });
  const options = { ...(await context.partOptions()), [settledLocales]: locales };
  return { rows: own, options, warnings: doubts.warnings };
}
