import { doubtOf } from '../doubts';
import { sourceError, SourceError } from '../errors';
import { nearestName } from '../nearest-name';
import { rawCells } from '../rows/cursor';
import { type HeaderTest, type ReadRequest, SEARCHED_ROWS } from '../rows/source';
import type { Book, SheetReading } from './book';
import { damaged } from './faults';
import { isCursor, type Task } from './task';

/** More than `SEARCHED_ROWS`, since rows of empty texts have values and yet are blank. */
const PREVIEWED_ROWS = 20 * SEARCHED_ROWS;

/**
 * The position of the sheet with this name or position. Without either it is the first visible sheet of cells,
 * unless that lacks the schema's header and exactly one other visible sheet has it. A damaged sheet matters only if no other fits.
 */
export function* chooseSheet(
  book: Book,
  sheet: string | number | undefined,
  request: ReadRequest,
  reading: SheetReading,
): Task<number> {
  const sheets = book.sheets.map(({ name }) => name);
  if (sheets.length === 0) throw damaged('it has no sheets');
  if (sheet !== undefined) return namedSheet(book, sheet, sheets);

  const [first, ...others] = book.sheets.flatMap(({ isHidden, hasCells }, at) =>
    hasCells && !isHidden ? [at] : [],
  );
  if (first === undefined) throw sourceError('no-visible-sheet', { sheets });
  const { newHeaderTest, skipRows = 0 } = request;
  if (others.length === 0 || !newHeaderTest) return first;

  function* hasHeader(position: number, isHeader: HeaderTest, layout?: object): Task<boolean> {
    const preview = {
      ...reading,
      ...layout,
      budget: reading.budget.copy(),
      previewRows: skipRows + PREVIEWED_ROWS,
    };
    for (const step of book.read(position, preview)) {
      if (!isCursor(step)) yield step;
      while (isCursor(step) && step.advance()) {
        const verdict = step.line > skipRows ? isHeader(rawCells(step)) : undefined;
        if (verdict !== undefined) return verdict;
      }
    }
    return false;
  }

  const isFirstFit = yield* hasHeader(first, newHeaderTest());
  if (isFirstFit && !request.raise) return first;
  const fitting: number[] = [];
  let damage: SourceError | undefined;
  for (const other of others) {
    try {
      // These two take a scan of the whole sheet, which a warning is not worth.
      const layout = isFirstFit ? { fillMerged: false, skipHidden: false } : {};
      if (yield* hasHeader(other, newHeaderTest(), layout)) fitting.push(other);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      damage ??= error;
    }
  }
  if (!isFirstFit && fitting.length === 0 && damage) throw damage;
  if (!isFirstFit) return fitting.length === 1 ? fitting[0] : first;
  if (fitting.length > 0)
    request.raise?.(
      doubtOf('several-sheets', { sheet: sheets[first], others: fitting.map((at) => sheets[at]) }),
    );
  return first;
}

function namedSheet(book: Book, sheet: string | number, sheets: string[]): number {
  const position = typeof sheet === 'number' ? sheet : positionOf(sheet, sheets);
  if (position >= sheets.length) throw sourceError('no-sheet-at-position', { position, sheets });
  if (position < 0) {
    const name = String(sheet);
    throw sourceError('no-such-sheet', { name, suggestion: nearestName(name, sheets), sheets });
  }
  if (!book.sheets[position].hasCells)
    throw sourceError('sheet-without-cells', { name: sheets[position], sheets });
  return position;
}

/** An exact name wins. Spreadsheets allow no two names that differ only in case. */
function positionOf(wanted: string, names: string[]): number {
  if (names.includes(wanted)) return names.indexOf(wanted);
  const loose = (name: string): string => name.normalize().toLowerCase();
  return names.map(loose).indexOf(loose(wanted));
}
