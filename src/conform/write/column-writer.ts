import type { Writer } from '../../convert/codec';
import { createWriter } from '../../convert/writers/writers';
import type { PlannedColumn } from '../../plan/plan';

const writers = new WeakMap<PlannedColumn, Writer>();

/** The writer for a column's value or, in an array, for each element. */
export function columnWriter(column: PlannedColumn): Writer {
  const { type, options, locale, timeZone } = column;
  let write = writers.get(column);
  if (!write)
    writers.set(
      column,
      (write = createWriter(type, { format: options.format, locale, timeZone }, options.enum)),
    );
  return write;
}
