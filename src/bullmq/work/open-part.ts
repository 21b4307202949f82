import type { ConformWarning } from '../../doubts';
import { HeaderRow } from '../../conform/headers/header-row';
import { HeaderSearch } from '../../conform/headers/header-search';
import type { Plan } from '../../conform/plan';
import { type ReadSettings, readSettings } from '../../files/read-options';
import { readRows } from '../../files/read-rows';
import type { Rows } from '../../rows/open-rows';
import type { ImportOptions } from '../../typeorm/import-options';
import { findDataStart } from '../data-start';
import { readRange } from '../file-range';
import type { PartJob } from '../part-job';
import { readOptionsOf } from '../stored-options';
import { checkFile } from './check-file';
import { type Head, PartRows } from './part-rows';

/** The rows of a part, and the options under which they read as they would in the whole file. */
export async function openPart(
  job: PartJob,
  plan: Plan,
  options: ImportOptions,
): Promise<{ rows: Rows; options: ImportOptions }> {
  await checkFile(job);
  const settings = readSettings('importProcessor', readOptionsOf(job.options));
  if (!job.text) return { rows: readRows(readRange(job.file.path, job.range), settings), options };

  const head = await headOf(job, plan, settings, options);
  const onWarning = (warning: ConformWarning): void => {
    // Only the last part has the file's last row.
    if (warning.code === 'total-row' && job.part < job.parts - 1) return;
    if (options.onWarning) options.onWarning(warning);
    else process.emitWarning(warning);
  };
  return {
    rows: new PartRows(job, settings, head),
    options: { ...options, skipRows: 0, skipFirst: head.header !== null, onWarning },
  };
}

/** The job's header if it is the schema's. Else, as under titles that `enqueueImport` could not tell, the file's. */
async function headOf(
  job: PartJob,
  plan: Plan,
  settings: ReadSettings,
  options: ImportOptions,
): Promise<Head> {
  const { header, encoding, colSep } = job.text!;
  const wasSoughtAlike = !options.headers && options.skipRows === job.options.rows.skipRows;
  if (header && wasSoughtAlike && new HeaderSearch(plan).fits(new HeaderRow(header.cells, header.line))) {
    return { header, firstLine: header.line + 1 };
  }
  const found = await findDataStart(
    plan,
    readRows(job.file.path, { ...settings, encoding, colSep }),
    options,
  );
  const { line, names = [] } = found.header ?? {};
  return { header: line === undefined ? null : { line, cells: names }, firstLine: found.firstLine };
}
