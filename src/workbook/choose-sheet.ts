import { SourceError } from '../errors';
import { nearestName } from '../nearest-name';
import { shown } from '../printable';
import type { Book, Grid } from './book';
import { damaged } from './faults';

const NAMES_IN_MESSAGE = 50;

/** The sheet with this name or position; without either, the first visible one that is not a chart. */
export function chooseSheet(book: Book, sheet: string | number | undefined): Grid {
  const names = book.sheets.map(({ name }) => name);
  if (names.length === 0) throw damaged('it has no sheets');
  const refuse = (reason: string): never => {
    const listed = names.slice(0, NAMES_IN_MESSAGE).map(shown).join(', ');
    const others = names.length > NAMES_IN_MESSAGE ? ` and ${names.length - NAMES_IN_MESSAGE} more` : '';
    throw new SourceError('sheet', `${reason}; its sheets are ${listed}${others}`);
  };

  if (sheet === undefined) {
    for (const [position, { isHidden }] of book.sheets.entries()) {
      const grid = isHidden ? undefined : book.read(position);
      if (grid) return grid;
    }
    return refuse('the workbook has no visible sheet of cells, so name one with the option "sheet"');
  }
  const position = typeof sheet === 'number' ? sheet : positionOf(sheet, names);
  if (position >= names.length) refuse(`the workbook has no sheet at position ${position}, counted from 0`);
  if (position < 0) {
    const nearest = nearestName(String(sheet), names);
    refuse(`the workbook has no sheet ${shown(sheet)}${nearest ? ` (did you mean ${shown(nearest)}?)` : ''}`);
  }
  return (
    book.read(position) ?? refuse(`the workbook's sheet ${shown(names[position])} is not a sheet of cells`)
  );
}

/** An exact name wins. Spreadsheets allow no two names that differ only in case. */
function positionOf(wanted: string, names: string[]): number {
  if (names.includes(wanted)) return names.indexOf(wanted);
  const loose = (name: string): string => name.normalize().toLowerCase();
  return names.map(loose).indexOf(loose(wanted));
}
