import { SchemaError } from '../../errors';
import { printable } from '../../printable';
import { asOwnWork } from '../database/with-session';
import type { BatchTools } from '../import-options';
import { addFault, isSound, type PendingRow } from '../pending-row';
import type { Target } from './target';

/** Runs `beforeBatch`, and gives the rows whose records it neither removed nor rejected. */
export async function offerBatch(
  { session, options }: Target,
  rows: readonly PendingRow[],
): Promise<PendingRow[]> {
  const records = rows.map((row) => row.record);
  const rowsByRecord = new Map<object, PendingRow>(rows.map((row) => [row.record, row]));
  let isOpen = true;
  const rowOf = (tool: string, record: object): PendingRow => {
    const row = rowsByRecord.get(record);
    if (row) return row;
    throw new SchemaError(`importRows: ${tool}() takes a record of the batch at hand`);
  };
  const tools: BatchTools = {
    lineOf: (record) => rowOf('lineOf', record).line,
    reject(record, message, property) {
      if (!isOpen)
        throw new SchemaError('importRows: reject() came after beforeBatch had ended; await the check');
      addFault(rowOf('reject', record), {
        code: 'validation',
        complaint: printable(String(message), 500),
        property,
      });
    },
  };
  await asOwnWork(session, () => options.beforeBatch!(records, session.manager, tools));
  isOpen = false;
  if (!records.every((record) => rowsByRecord.has(record))) {
    throw new SchemaError(
      'importRows: beforeBatch may change or remove records, but not add or replace them',
    );
  }
  const left = new Set(records);
  return rows.filter((row) => left.has(row.record) && isSound(row));
}
