import { isDate } from '../type-guards';
import type { Codec } from './codec';
import { Refusal } from './refusal';
import { SheetCell } from './sheet-cell';

export const NOT_TEXT = new Refusal('wrong-type', 'text');

/** The text of a cell or a value, if it has one. */
export function textOf(cell: unknown): string | undefined {
  if (typeof cell === 'string') return cell;
  if (cell instanceof SheetCell) return cell.text;
  if (typeof cell === 'number') return Number.isNaN(cell) ? undefined : String(cell);
  if (typeof cell === 'bigint' || typeof cell === 'boolean') return String(cell);
  return isDate(cell) && !Number.isNaN(cell.getTime()) ? cell.toISOString() : undefined;
}

/** The type `'string'`. */
export const stringCodec: Codec<string> = {
  read: (cell) => textOf(cell) ?? NOT_TEXT,
};

/** The type `'raw'`. */
export const rawCodec: Codec = {
  read: (cell) => (cell instanceof SheetCell ? cell.text : cell),
};

/** Whether the codec gives any text back as it is. */
export function keepsText(codec: Codec): boolean {
  return codec === stringCodec || codec === rawCodec;
}
