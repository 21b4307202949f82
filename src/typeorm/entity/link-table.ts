import type { EntityMetadata } from 'typeorm';
import type { Relation } from './related-value';
import type { TableColumn } from './table-column';

/** A column of a link, and the column of an entity whose value it holds. */
interface LinkColumn {
  readonly column: TableColumn;
  readonly referenced: TableColumn;
}

/** Where a to-many relation keeps its links: in a junction table, or in the related rows. */
export interface LinkTable {
  readonly metadata: EntityMetadata;
  readonly isJunction: boolean;
  /** The columns that name the imported row, and those that name the related one. */
  readonly own: readonly LinkColumn[];
  readonly related: readonly LinkColumn[];
}

/** The links of a many-to-many relation, from either side, or of a one-to-many. */
export function linkTableOf(relation: Relation): LinkTable {
  const linked = (columns: TableColumn[]): LinkColumn[] =>
    columns.map((column) => ({ column, referenced: column.referencedColumn! }));
  const { inverseRelation, inverseEntityMetadata: metadata } = relation;
  if (relation.isOneToMany) {
    const related = metadata.primaryColumns.map((column) => ({ column, referenced: column }));
    return { metadata, isJunction: false, own: linked(inverseRelation!.joinColumns), related };
  }
  const { joinColumns, inverseJoinColumns, junctionEntityMetadata } = relation.isOwning
    ? relation
    : inverseRelation!;
  const [own, related] = relation.isOwning
    ? [joinColumns, inverseJoinColumns]
    : [inverseJoinColumns, joinColumns];
  return { metadata: junctionEntityMetadata!, isJunction: true, own: linked(own), related: linked(related) };
}
