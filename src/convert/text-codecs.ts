import { isDate } from '../kinds';
import type { Codec } from './codec';
import { Refusal } from './refusal';
import { SheetCell } from './sheet-cell';

const NOT_TEXT = new Refusal('invalid', 'text');
const NOT_A_CELL = new Refusal(
  'invalid',
  'text, a number, a boolean or a Date',
  'give the column a "type" or a "write" function',
  { cause: 'no cell can hold such a value' },
);

function textOf(cell: unknown): string | undefined {
  if (typeof cell === 'string') return cell;
  if (cell instanceof SheetCell) return cell.text;
  if (typeof cell === 'number') return Number.isNaN(cell) ? undefined : String(cell);
  if (typeof cell === 'bigint' || typeof cell === 'boolean') return String(cell);
  return isDate(cell) && !Number.isNaN(cell.getTime()) ? cell.toISOString() : undefined;
}

/** The type `'string'`. */
export const stringCodec: Codec<string> = {
  shortcut: 'text',
  read: (cell) => textOf(cell) ?? NOT_TEXT,
  write: (value) => (typeof value === 'string' ? value : NOT_TEXT),
};

/** The type `'raw'`. */
export const rawCodec: Codec = {
  shortcut: 'text',
  read: (cell) => (cell instanceof SheetCell ? cell.text : cell),
  write(value) {
    if (typeof value === 'number') return Number.isFinite(value) ? value : NOT_A_CELL;
    return typeof value === 'boolean' ? value : (textOf(value) ?? NOT_A_CELL);
  },
};
