import type { Codec } from './codec';
import { Refusal } from './refusal';
import { SheetCell } from './sheet-cell';

const READINGS = new Map<unknown, boolean>([
  ...[true, 1, 1n, 'true', 't', 'yes', 'y', 'on', '1'].map((cell) => [cell, true] as const),
  ...[false, 0, 0n, 'false', 'f', 'no', 'n', 'off', '0'].map((cell) => [cell, false] as const),
]);
const NO_READING = new Refusal('invalid', 'a boolean (true/false, t/f, yes/no, y/n, on/off or 1/0)');
const NOT_A_BOOLEAN = new Refusal('invalid', 'a boolean');

/** The type `'boolean'`. */
export const booleanCodec: Codec<boolean> = {
  read(cell) {
    if (typeof cell === 'string') {
      return READINGS.get(cell) ?? READINGS.get(cell.trim().toLowerCase()) ?? NO_READING;
    }
    const isSheetFlag = cell instanceof SheetCell && (cell.kind === 'boolean' || cell.kind === 'number');
    return READINGS.get(isSheetFlag ? cell.value : cell) ?? NO_READING;
  },
  write: (value) => (typeof value === 'boolean' ? value : NOT_A_BOOLEAN),
};
