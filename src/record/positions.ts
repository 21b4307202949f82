import type { PlannedColumn } from '../plan/plan';
import type { Binding } from './field-reader';

/** The position of a header that the file lacks. No row reaches it. */
export const ABSENT = 2 ** 30;

/** Where a column's cells are under this header. */
export function positionsOf({ places }: PlannedColumn, { header }: Pick<Binding, 'header'>): number[] {
  return places.map((place) => (typeof place === 'number' ? place : (header?.find(place)[0] ?? ABSENT)));
}
