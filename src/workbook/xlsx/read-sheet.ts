import { fastPaths } from '../../fast-paths';
import { ListCursor } from '../../rows/cursor';
import type { Grid, SheetReading } from '../book';
import { XmlScanner } from '../container/xml-scanner';
import type { PartUse, ZipArchive } from '../container/zip-archive';
import type { ZipEntry } from '../container/zip-directory';
import { GridRows, readGrid } from '../grid-rows';
import type { NumberFormat } from '../number-format';
import { WIDE_SHEET } from '../sheet-extent';
import type { CursorTask, Task, Wait } from '../task';
import { BatchCursor } from './batch-cursor';
import { BatchBuilder, blocksOf, type CellBatch, type CellTables } from './cell-batch';
import { SheetHandler } from './sheet-handler';
import type { TextList } from './texts';

// Design: a sheet's width, its merges and its checksum come only at its end, so it is scanned to there before its
// first row is given. The values of that pass are kept while they are few. A larger sheet is scanned a second time.

const MAX_KEPT_BYTES = 24 * 2 ** 20;
/** The values of more XML than this seldom fit, and trying would only raise the peak of memory. */
const MAX_KEPT_XML = 4 * MAX_KEPT_BYTES;
/** No number, with all its digits and its mask, is longer as text. */
const MAX_NUMBER_LENGTH = 1000;

/** The number formats of a workbook's cell styles. */
export interface Styles {
  /** The first is General. */
  formats: NumberFormat[];
  /** For each style, an index into `formats`. */
  formatOfStyle: number[];
}

/** A sheet's part, and what its cells refer to. */
interface SheetPart {
  archive: ZipArchive;
  entry: ZipEntry;
  styles: Styles;
  /** The first `count` shared strings or more; all of them unless this is a preview. */
  strings(count: number, isPreview: boolean): Task<TextList>;
}

/** The rows of a sheet of an xlsx workbook. */
export function* readSheet(part: SheetPart, reading: SheetReading): CursorTask {
  const isPreview = reading.previewRows !== undefined;
  const wantedRows = (!reading.fillMerged && !reading.skipHidden && reading.previewRows) || Infinity;
  let isKept = wantedRows < Infinity || part.entry.declaredSize <= MAX_KEPT_XML;
  const { builder, layout } = yield* scanSheet<never>(
    part,
    reading,
    'streamed',
    ({ size, batches, rowCount }) => {
      isKept &&= size <= MAX_KEPT_BYTES;
      if (!isKept) batches.length = 0;
      return rowCount < wantedRows || !isKept;
    },
  );
  const { extent } = builder;
  extent.check();
  const tables = {
    strings: yield* part.strings(builder.neededStrings, isPreview),
    formats: part.styles.formats,
  };
  if (!isPreview) yield* part.archive.measureRest();

  if (!builder.isInOrder) {
    const { batches } = isKept
      ? builder
      : (yield* scanSheet<never>(part, reading, 'held', () => true)).builder;
    return yield* readGrid(
      { blocks: batches.flatMap((batch) => blocksOf(batch, tables)), ...layout },
      reading,
    );
  }
  const cursorsOfBatches = batchCursors(builder, layout, tables, reading);
  if (isKept) return yield* cursorsOfBatches(builder);
  const second = yield* scanSheet(
    part,
    { ...reading, fillMerged: false, skipHidden: false },
    'streamed',
    cursorsOfBatches,
  );
  yield* cursorsOfBatches(second.builder);
}

/** Scans a sheet until `afterPiece` gives `false`. */
function* scanSheet<Step>(
  { archive, entry, styles }: SheetPart,
  reading: SheetReading,
  use: PartUse,
  afterPiece: (builder: BatchBuilder) => Generator<Step, void> | boolean,
): Generator<Step | Wait, { builder: BatchBuilder; layout: Omit<Grid, 'blocks'> }> {
  const builder = new BatchBuilder(styles.formatOfStyle, reading);
  const handler = new SheetHandler(entry.name, builder, reading);
  const scanner = new XmlScanner(entry.name, handler, archive.budget);
  const isWhole = yield* archive.unpack(entry, use, (piece) => {
    scanner.write(piece);
    return afterPiece(builder);
  });
  if (isWhole) scanner.end();
  builder.endBatch();
  return { builder, layout: { merges: handler.merges, hiddenRows: handler.hiddenRows } };
}

/**
 * Makes the function that gives a cursor for each complete batch. `BatchCursor` is the fast path, for sheets that
 * need none of the merges, hidden rows, budgets and limits of `GridRows`.
 */
function batchCursors(
  { extent, longestText }: BatchBuilder,
  layout: Omit<Grid, 'blocks'>,
  tables: CellTables,
  reading: SheetReading,
): (builder: BatchBuilder) => Generator<BatchCursor | ListCursor, void> {
  const longestRow = extent.width * Math.max(longestText, tables.strings.longest, MAX_NUMBER_LENGTH);
  const needsLayout =
    layout.merges.length + layout.hiddenRows.length > 0 ||
    extent.width > WIDE_SHEET ||
    longestRow > reading.maxRecordSize;
  const rows =
    needsLayout || !fastPaths.enabled
      ? new GridRows(extent, layout, reading)
      : new BatchCursor(extent.width, tables);
  const cursorOf = (batch: CellBatch): BatchCursor | ListCursor =>
    rows instanceof BatchCursor
      ? rows.load(batch)
      : new ListCursor().load(rows.rows(blocksOf(batch, tables), batch.lastLine));
  return function* ({ batches }) {
    for (let batch; (batch = batches.shift());) {
      reading.onProgress?.(batch.lastLine / extent.height);
      yield cursorOf(batch);
    }
  };
}
