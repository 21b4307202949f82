import { ConformistError, withFault } from '../../errors';
import type { MissingKinds } from '../../messages/database';
import { type Fault, sentencesOf } from '../../messages/english';
import { piecesOf } from '../database/connection';
import { primaryKeyIn, readPage } from '../database/pages';
import { violationOf } from '../database/refusals';
import { fingerprintOf, type KeyValues } from '../entity/keys';
import { columnValuesOf } from '../entity/scope';
import type { ImportChange } from '../import-options';
import { Removal } from '../write/removal';
import type { Target } from '../write/strategy';
import type { PresentRows } from './present-rows';

const PAGE_SIZE = 10_000;

/** Makes two imports that keep one scope in step run one after the other, or each would take the other's rows for missing. */
export async function takeTurn({ session, table, mapping }: Target): Promise<void> {
  const scope = [...mapping.scope.values]
    .map(([column, value]) => `${column.databaseName}=${fingerprintOf(value)}`)
    .sort();
  if (await session.lock(`missing ${table.metadata.tablePath} ${scope.join()}`, { isFirst: true })) return;
  throw new ConformistError('io', 'importRows: another import of this scope took too long');
}

/** The error has its params as fields too, so that `count` is at hand. */
function missingError<Kind extends keyof MissingKinds>(
  kind: Kind,
  params: MissingKinds[Kind],
  options?: { cause: unknown },
): ConformistError {
  const fault = { kind, params } as Fault;
  const { code, message, reason } = sentencesOf(fault);
  return withFault(Object.assign(new ConformistError(code, message, options), params, { reason }), fault);
}

/** Does what `onMissing` says to the rows of the scope that the file lacks, and gives their number. */
export async function removeMissing(target: Target, present: PresentRows): Promise<number> {
  const { table, mapping, options, strategy } = target;
  const { onMissing = 'delete', signal } = options;
  const removal = new Removal(
    target,
    typeof onMissing === 'object' ? columnValuesOf(table.metadata, onMissing.set, 'onMissing') : onMissing,
  );
  const query = {
    scope: mapping.scope,
    condition: strategy.upsertKey?.where,
    selections: table.selectionsOf(present.columns),
    size: PAGE_SIZE,
  };
  const missing: KeyValues[] = [];
  let keptCount = -present.insertedCount;
  let after: KeyValues | undefined;
  do {
    signal?.throwIfAborted();
    const page = await readPage(target, query, after);
    const lacking = page.rows.filter((row) => !present.has(row)).map((row) => primaryKeyIn(table, row));
    for (const keys of piecesOf(lacking, strategy.batchSize))
      for (const { assignment } of await removal.lock(keys)) missing.push(assignment.key);
    keptCount += page.rows.length - lacking.length;
    after = page.next;
  } while (after);
  // Rows that an earlier `set` has switched off do not count, or they would in time let any short file pass.
  const liveCount = Math.max(keptCount + missing.length, 0);
  const { maxMissing = present.rowCount === 0 ? 0 : Math.floor(liveCount / 2) } = options;
  if (missing.length > maxMissing)
    throw missingError('too-many-missing', { count: missing.length, limit: maxMissing });
  // A row that refers to another of its table is mostly the younger one.
  if (onMissing === 'delete' && mapping.selfReferences.length > 0) missing.reverse();
  try {
    for (const keys of piecesOf(missing, strategy.batchSize)) {
      signal?.throwIfAborted();
      await removal.apply(
        keys,
        options.onChange &&
          ((record, changes) => options.onChange?.({ kind: 'missing', record, changes } as ImportChange)),
      );
    }
  } catch (cause) {
    throw violationOf(cause) ? missingError('missing-in-use', {}, { cause }) : cause;
  }
  return missing.length;
}
