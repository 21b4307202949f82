import type { EntityMetadata } from 'typeorm';
import { fillsItself } from './table-column';

/** Whether the table takes a blank for a property: as NULL, as a default, or as no links. */
export function isOptional(metadata: EntityMetadata, path: string): boolean {
  const relation = metadata.findRelationWithPropertyPath(path);
  if (relation && !relation.isWithJoinColumn) return true;
  const columns =
    relation?.joinColumns ??
    metadata.columns.filter(
      ({ propertyPath }) => propertyPath === path || propertyPath.startsWith(`${path}.`),
    );
  return columns.length > 0 && columns.every((column) => column.isNullable || fillsItself(column));
}
