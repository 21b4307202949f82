import { doubtOf } from '../../doubts';
import { sentencesOf } from '../../messages/english';
import type { GeneratedIds } from '../insert/generated-ids';
import type { PendingRow } from '../pending-row';
import type { Target } from '../write/target';
import { WriteRefused } from '../write/write-refused';
import type { Match } from './stored-table';

/** Refuses a row that has the key of a stored one and must not change it, and notes a doubt about one that may. */
export function checkMatch(
  { mapping, options }: Target,
  generatedIds: GeneratedIds | undefined,
  row: PendingRow,
  { kind, isDeleted }: Match,
): void {
  const { metadata, upsertKey, counter } = mapping;
  const { columns } = upsertKey!;
  const refuse = (complaint: string, isDuplicate: boolean): never => {
    throw new WriteRefused({ code: 'database', complaint, column: columns[0], isDuplicate });
  };

  if (!options.upsertBy && options.onDuplicate) refuse('another row has the same key', true);
  const isOwnKind = ({ discriminatorValue }: typeof metadata): boolean =>
    String(discriminatorValue) === String(kind);
  if (metadata.tableType === 'entity-child' && ![metadata, ...metadata.childEntityMetadatas].some(isOwnKind))
    refuse('a row of another kind has the same value, which must be unique', true);
  if (generatedIds?.has(row.key[columns.indexOf(counter!)]))
    refuse('this id was given to an earlier row of the file, whose own id is blank', false);

  if (!isDeleted || options.restore !== undefined || row.updates.includes(metadata.deleteDateColumn!)) return;
  const doubt = doubtOf('soft-deleted', {});
  if (options.strict)
    throw new WriteRefused({
      code: 'database',
      complaint: sentencesOf(doubt).message,
      column: columns[0],
      doubt,
    });
  row.doubt = doubt;
}
