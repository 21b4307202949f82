import { hasOpenLocale, settleLocales } from '../conform/auto-locale';
import { filePart } from '../conform/conform';
import type { Scanner } from '../delimited/scanner';
import type { ConformWarning } from '../doubts';
import { SchemaError } from '../errors';
import { readSettings, type ReadSettings } from '../files/read-options';
import { StreamedRows } from '../files/read-rows';
import { StretchReader } from '../files/text-reader';
import { childrenOf, columnsOf, type Plan, type SettledLocales, wantedHeadersOf } from '../plan/plan';
import { settledLocales, withLocales } from '../plan/plan-of';
import { shown } from '../printable';
import { DoubtReporter } from '../record/doubt-reporter';
import { type Cursor, TextCursor } from '../rows/cursor';
import { openCursors, type ReadRequest, type Rows } from '../rows/source';
import { Pacer } from '../sequence/run';
import type { ImportOptions } from '../typeorm/import-options';
import { readOptionsOf } from './enqueue-options';
import { PartContext } from './part-context';
import type { PartFile } from './part-file';
import { loadDoubt, type PartJob, type TextLayout } from './part-job';
import { findDataStart } from './walk-rows';

/** The options that decide which cells prove a notation. */
const DECIDING_OPTIONS = [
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
  'twoDigitYears',
] as const;
const MAX_CACHED_FILES = 16;

/** A part that is ready to be imported, as often as it takes. */
interface OpenPart {
  rows(): Rows;
  /** The options under which its rows read as they would in the whole file. */
  options: ImportOptions;
  /** The warnings about the file as a whole. */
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
  if (text && childrenOf(openPlan) && parts > 1) {
    // The file was cut without its schema, and a cut may lie inside a record. So the first part takes all of it.
    if (part === 0)
      return { rows: () => new StreamedRows(file.from(0), settings), options: given, warnings: [] };
    const nothing = { [filePart]: { header: undefined } };
    return { rows: () => [], options: { ...given, ...nothing }, warnings: [] };
  }
  if (!text || childrenOf(openPlan))
    return { rows: () => new StreamedRows(file.own(), settings), options: given, warnings: [] };

  const { encoding, colSep } = text;
  const whole = (): Rows => new StreamedRows(file.from(0), { ...settings, encoding });
  const doubts = new DoubtReporter({
    strict: given.strict,
    messages: given.messages,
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

/** What `locale: 'auto'` comes to in whole files, for one import of a processor. */
export class FileLocales {
  private readonly cache = new Map<string, Promise<SettledLocales>>();

  /** The job's own locales, if `enqueueImport` knew all that decides them. Otherwise the file is read, once for all its parts. */
  async of(job: PartJob, plan: Plan, options: ImportOptions, whole: () => Rows): Promise<SettledLocales> {
    if (!hasOpenLocale(plan)) return {};
    const { locales, options: stored } = job;
    const wasKnown = DECIDING_OPTIONS.every((name) => options[name] === undefined || name in stored.rows);
    if (locales && wasKnown && !hasOpenLocale(withLocales(plan, locales))) return locales;

    const key = JSON.stringify([job.cut, stored]);
    let settling = this.cache.get(key);
    if (!settling) {
      const [oldest] = this.cache.keys();
      if (this.cache.size === MAX_CACHED_FILES) this.cache.delete(oldest);
      this.cache.set(key, (settling = settleLocales(plan, whole(), options)));
      settling.catch(() => this.cache.delete(key));
    }
    return settling;
  }
}

/** A stretch of a text file that starts between records. */
interface TextStretch {
  bytes: AsyncIterable<Buffer>;
  size: number;
  /** The line that it starts on. */
  line: number;
  endsFile: boolean;
}

/** The rows of a stretch, with the lines that they have in the whole file. Those above `firstLine` are left out. */
class PartRows extends StreamedRows {
  constructor(
    private readonly stretch: TextStretch,
    private readonly layout: TextLayout,
    private readonly readSettings: ReadSettings,
    private readonly firstLine: number,
  ) {
    super(stretch.bytes, readSettings);
  }

  override async *[openCursors]({ progress, found }: ReadRequest): AsyncGenerator<Cursor> {
    const { stretch, firstLine } = this;
    const { encoding, colSep } = this.layout;
    const reader = new StretchReader(this.readSettings, { ...stretch, encoding, colSep });
    const { scanner } = reader;
    const cursor = firstLine > stretch.line ? new DataCursor(scanner, firstLine) : new TextCursor(scanner);
    Object.assign(found, { kind: 'text', encoding, dialect: scanner.dialect });

    function* feed(bytes: Buffer, isLast: boolean): Generator<Cursor> {
      const feeding = reader.write(bytes, isLast);
      while (!feeding.next().done) yield cursor;
    }
    progress.totalBytes = stretch.size;
    const pacer = new Pacer();
    for await (const chunk of stretch.bytes) {
      // BullMQ renews a job's lock on a timer.
      if (pacer.isDue()) await pacer.pause();
      progress.bytes += chunk.length;
      yield* feed(chunk, false);
    }
    yield* feed(Buffer.alloc(0), true);
  }
}

class DataCursor extends TextCursor {
  constructor(
    scanner: Scanner,
    private readonly firstLine: number,
  ) {
    super(scanner);
  }

  override advance(): boolean {
    while (super.advance()) if (this.line >= this.firstLine) return true;
    return false;
  }
}
