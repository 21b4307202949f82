import { createCodec } from '../../convert/codecs';
import { isDate } from '../../type-guards';
import type { SchemaField } from './entity-mapping';
import type { TableColumn } from './table-column';

/**
 * TypeORM stores a `Date`'s local day in a `date` column, so UTC midnight lands a day early in New York. This
 * makes the function that moves a `Date` to where TypeORM sees the day that it has in the field's time zone.
 * It stays a `Date` for the sake of listeners and transformers.
 */
export function dayKeeper(
  column: TableColumn,
  field: SchemaField | undefined,
  runTimeZone: string | undefined,
): (value: unknown) => unknown {
  const isSourced = field?.kind === 'column';
  const days = createCodec('isoDate', { timeZone: (isSourced && field.options.timeZone) || runTimeZone });
  const isCallersOwn = !isSourced || field.steps.length > 0;

  return function keepDay(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(keepDay);
    if (!isDate(value)) return value;
    // `new Date(2024, 2, 15)` means that day wherever it runs.
    const isLocalDay = isCallersOwn && value.getTime() === new Date(value).setHours(0, 0, 0, 0);
    const day = isLocalDay ? localDayOf(value) : days.read(value);
    if (typeof day !== 'string') return value;
    const utcMidnight = new Date(`${day}T00:00:00Z`);
    if (column.utc || localDayOf(utcMidnight) === day) return utcMidnight;
    const localMidnight = new Date(`${day}T00:00:00`);
    // A zone that crossed the date line skipped a day.
    return localDayOf(localMidnight) === day ? localMidnight : day;
  };
}

function localDayOf(date: Date): string {
  const padded = (number: number, length: number): string => String(number).padStart(length, '0');
  return `${padded(date.getFullYear(), 4)}-${padded(date.getMonth() + 1, 2)}-${padded(date.getDate(), 2)}`;
}
