import { ABSENT, positionsOf } from '../record/field-reader';
import type { Subject } from '../record/issue-list';
import { plainCell } from '../rows/cursor';
import type { EntityMapping } from './entity/entity-mapping';
import type { Fault, PendingRow } from './pending-row';

/** Traces a column or a property of a row back to its cell. */
export function subjectOf(
  mapping: EntityMapping,
  { line, cells, header }: PendingRow,
  { column, property = column?.propertyPath, value }: Pick<Fault, 'column' | 'property' | 'value'>,
): Subject {
  if (property === undefined) return { line };
  const field = column ? mapping.fieldOf(column) : mapping.fields.get(property);
  const position =
    field?.kind === 'column' ? positionsOf(field, { header }).find((at) => at !== ABSENT) : undefined;
  const index = position !== undefined && position < 0 ? cells.length + position : position;
  return {
    line,
    column: index,
    field: field ?? mapping.nameOf(property),
    value: value ?? (index === undefined ? undefined : plainCell(cells[index])),
  };
}
