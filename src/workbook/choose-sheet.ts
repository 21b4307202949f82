import { SourceError } from '../errors';
import { nearestName } from '../nearest-name';
import { shown } from '../printable';
import { cellsOf } from '../rows/cursor';
import { type ReadRequest, SEARCHED_ROWS } from '../rows/source';
import type { Book, SheetReading } from './book';
import { damaged } from './faults';
import { isCursor, type Task } from './task';

const NAMES_IN_MESSAGE = 50;
/** More than `SEARCHED_ROWS`, since rows of empty texts have values and yet are blank. */
const PREVIEWED_ROWS = 20 * SEARCHED_ROWS;

/**
 * The position of the sheet with this name or position. Without either it is the first visible sheet of cells,
 * unless that lacks the schema's header and exactly one other visible sheet has it.
 */
export function* chooseSheet(
  book: Book,
  sheet: string | number | undefined,
  request: ReadRequest,
  reading: SheetReading,
): Task<number> {
  const names = book.sheets.map(({ name }) => name);
  if (names.length === 0) throw damaged('it has no sheets');
  const refuse = (reason: string): never => {
    const listed = names.slice(0, NAMES_IN_MESSAGE).map(shown).join(', ');
    const others = names.length > NAMES_IN_MESSAGE ? ` and ${names.length - NAMES_IN_MESSAGE} more` : '';
    throw new SourceError('sheet', `${reason}; its sheets are ${listed}${others}`);
  };

  if (sheet === undefined) {
    const [first, ...others] = book.sheets.flatMap(({ isHidden, hasCells }, at) =>
      hasCells && !isHidden ? [at] : [],
    );
    if (first === undefined)
      refuse('the workbook has no visible sheet of cells, so name one with the option "sheet"');
    if (others.length === 0 || !request.newHeaderTest || (yield* hasHeader(book, first, request, reading)))
      return first;
    const fitting: number[] = [];
    for (const other of others) {
      if (fitting.length < 2 && (yield* hasHeader(book, other, request, reading))) fitting.push(other);
    }
    return fitting.length === 1 ? fitting[0] : first;
  }
  const position = typeof sheet === 'number' ? sheet : positionOf(sheet, names);
  if (position >= names.length) refuse(`the workbook has no sheet at position ${position}, counted from 0`);
  if (position < 0) {
    const nearest = nearestName(String(sheet), names);
    refuse(`the workbook has no sheet ${shown(sheet)}${nearest ? ` (did you mean ${shown(nearest)}?)` : ''}`);
  }
  if (!book.sheets[position].hasCells)
    refuse(`the workbook's sheet ${shown(names[position])} is not a sheet of cells`);
  return position;
}

/** An exact name wins. Spreadsheets allow no two names that differ only in case. */
function positionOf(wanted: string, names: string[]): number {
  if (names.includes(wanted)) return names.indexOf(wanted);
  const loose = (name: string): string => name.normalize().toLowerCase();
  return names.map(loose).indexOf(loose(wanted));
}

function* hasHeader(
  book: Book,
  position: number,
  request: ReadRequest,
  reading: SheetReading,
): Task<boolean> {
  const { skipRows = 0 } = request;
  const isHeader = request.newHeaderTest!();
  const task = book.read(position, {
    ...reading,
    budget: reading.budget.copy(),
    previewRows: skipRows + PREVIEWED_ROWS,
  });
  for (const step of task) {
    if (!isCursor(step)) yield step;
    while (isCursor(step) && step.advance()) {
      const verdict = step.line > skipRows ? isHeader(cellsOf(step)) : undefined;
      if (verdict !== undefined) return verdict;
    }
  }
  return false;
}
