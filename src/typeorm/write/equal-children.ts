import { withoutTrailingZeros } from '../../convert/numbers/numerals';
import { groupBy } from '../../group-by';
import { piecesOf } from '../database/connection';
import { violationOf } from '../database/refusals';
import type { Assignment, StoredRow } from '../database/table';
import { hydrated, type TableColumn } from '../entity/columns';
import { fingerprintOf, identityOf } from '../entity/keys';
import type { FileRow, ReadyRow } from '../rows';
import { isInFile } from './given-columns';
import type { RowValues } from './row-values';
import type { Target } from './strategy';

/** The children of one parent, and what the table has of them. */
export interface Siblings {
  readonly rows: readonly ReadyRow[];
  readonly stored: readonly StoredRow[];
}

/** A row of the file, as an assignment to the stored child that it may equal. */
type Candidate = Assignment & { readonly source: FileRow };

/**
 * For children without a key, the identity of the stored child that each row equals in these columns. Likely pairs are
 * found here, and the database says whether they are equal.
 */
export async function findEqualChildren(
  target: Target,
  values: RowValues,
  families: readonly Siblings[],
  columns: readonly TableColumn[],
): Promise<Map<FileRow, string | undefined>> {
  const { session, table, strategy } = target;
  const candidates = families.flatMap((family) => candidatesIn(target, values, family, columns));
  const equal = new Map<FileRow, string | undefined>();
  for (const some of piecesOf(candidates, strategy.batchSize)) {
    const outcome = await session.attempt(() =>
      table.compare({ columns: table.metadata.primaryColumns }, some, []),
    );
    if ('error' in outcome) {
      // A value that its column cannot hold fails the comparison. It is traced when its child is inserted.
      if (violationOf(outcome.error)) continue;
      throw outcome.error;
    }
    outcome.result.forEach(([match], at) => {
      if (match?.differing.length === 0) equal.set(some[at].source, identityOf(some[at].key));
    });
  }
  return equal;
}

function candidatesIn(
  target: Target,
  values: RowValues,
  { rows, stored }: Siblings,
  columns: readonly TableColumn[],
): Candidate[] {
  const { table, mapping } = target;
  if (stored.length === 0 || rows.length === 0) return [];
  const given = columns.filter((column) => {
    const field = mapping.fieldOf(column);
    return !field || isInFile(field, mapping.plan, rows[0].source.header);
  });
  const fingerprint = (valueOf: (column: TableColumn) => unknown): string =>
    given.map((column) => withoutTrailingZeros(fingerprintOf(valueOf(column)))).join('\0');
  return pairUp(
    rows.flatMap((row) => asInserted(target, values, row, given) ?? []),
    (row) => fingerprint((column) => row.values[table.positionOf(column)]),
    stored,
    (row) => fingerprint((column) => table.toDriver(column, hydrated(column, table.valueIn(row, column)))),
  ).map(([row, storedRow]) => ({ ...row, key: table.primaryKeyOf(storedRow) }));
}

/** A row with the values that an insert would store. A column that the database would compute is left out. */
function asInserted(
  { table, strategy }: Target,
  rowValues: RowValues,
  row: ReadyRow,
  columns: readonly TableColumn[],
): Omit<Candidate, 'key'> | undefined {
  const encoded = strategy.runsListeners ? rowValues.encode(row.entity) : row.values;
  if (!Array.isArray(encoded) || row.lateNames.length > 0) return undefined;
  const values = table.columns.map((column, at): unknown =>
    encoded[at] === undefined ? table.constantDefault(column) : encoded[at],
  );
  const given = columns.filter((column) => values[table.positionOf(column)] !== undefined);
  return { source: row.source, entity: row.entity, values, given };
}

/** Pairs the items of two lists that look alike, and then those that are left, in their order. */
function pairUp<Left, Right>(
  left: readonly Left[],
  leftLook: (item: Left) => string,
  right: readonly Right[],
  rightLook: (item: Right) => string,
): [Left, Right][] {
  const byLook = groupBy(right.toReversed(), rightLook);
  const alike = left.map((item) => byLook.get(leftLook(item))?.pop());
  const paired = new Set(alike);
  const others = right.filter((item) => !paired.has(item)).reverse();
  return left.flatMap((item, at): [Left, Right][] => {
    const other = alike[at] ?? others.pop();
    return other === undefined ? [] : [[item, other]];
  });
}
