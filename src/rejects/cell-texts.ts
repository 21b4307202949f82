import { Refusal } from '../convert/refusal';
import { SheetCell } from '../convert/sheet-cell';
import { columnsOf, type Plan } from '../plan/plan';
import type { HeaderRow } from '../table/header-row';
import { isDate } from '../type-guards';
import { positionsOf } from '../record/positions';
import { columnWriter } from '../write/value-writers';

/** A row as its cursor gave it, and the header that it stood under. */
export interface ReadRow {
  readonly cells: unknown[];
  readonly header: HeaderRow | undefined;
}

/**
 * A row's cells as text that reads the same. A workbook's or the caller's numbers and dates knew nothing of
 * their column's `locale` and `format`, but as text they are read under them, so they are written under them.
 */
export function cellTexts(plan: Plan, { cells, header }: ReadRow): string[] {
  const texts = cells.map(textOf);
  if (cells.every((cell) => typeof cell === 'string')) return texts;
  for (const column of columnsOf(plan)) {
    const { codec, type, steps, places, isArray } = column;
    if (!type || type === 'string' || type === 'raw' || steps.length > 0 || (places.length > 1 && !isArray))
      continue;
    for (const position of positionsOf(column, { header })) {
      const index = position < 0 ? cells.length + position : position;
      const cell = cells[index];
      if (typeof cell === 'string' || !texts[index] || (cell instanceof SheetCell && cell.kind === 'error'))
        continue;
      const value = codec.read(cell);
      const written = value instanceof Refusal || value === null ? value : columnWriter(column)(value);
      if (!(written instanceof Refusal)) texts[index] = textOf(written);
    }
  }
  return texts;
}

function textOf(cell: unknown): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell !== 'object') return `${cell as string}`;
  if (cell instanceof SheetCell) return cell.text;
  if (isDate(cell)) return cell.toJSON() ?? 'Invalid Date';
  return JSON.stringify(cell, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
}
