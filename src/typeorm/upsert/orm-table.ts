import { isDeepStrictEqual } from 'node:util';
import type { ObjectLiteral } from 'typeorm';
import { isDate, isUint8Array } from '../../type-guards';
import { hydrated } from '../database/read-column';
import { columnNameOf } from '../database/table-name';
import { identityOf } from '../entity/key-identity';
import { setColumnValue } from '../entity/related-value';
import { storedValueOf } from '../entity/stored-values';
import { constantDefaultOf, type TableColumn } from '../entity/table-column';
import { defaultSqlOf } from '../insert/given-columns';
import type { Target } from '../write/target';
import { findStored } from './find-stored';
import type { Assignment, Match, StoredTable, Update } from './stored-table';

const NUMBER_TYPE = /int|dec|num|float|double|real|money|bool|bit/;

/** For any driver and any type: it loads the rows to compare them here, and updates each through TypeORM. */
export class OrmTable implements StoredTable {
  constructor(private readonly target: Target) {}

  async compare(assignments: readonly Assignment[]): Promise<(Match | undefined)[]> {
    const { mapping } = this.target;
    const { deleteDateColumn, discriminatorColumn, primaryColumns } = mapping.metadata;
    return (await findStored(this.target, assignments)).map((stored, index) => {
      if (!stored) return undefined;
      const { updates, values } = assignments[index];
      const storedIn = (column?: TableColumn): unknown =>
        column ? stored[mapping.positionOf(column)] : null;
      return {
        differing: updates.filter(
          (column) => !isSame(column, storedIn(column), values[mapping.positionOf(column)]),
        ),
        isDeleted: storedIn(deleteDateColumn) !== null,
        kind: storedIn(discriminatorColumn),
        identity: identityOf(primaryColumns.map(storedIn))!,
        uniques: mapping.uniqueColumns.map(storedIn),
      };
    });
  }

  async update(updates: readonly Update[]): Promise<number> {
    const { session, mapping, facts } = this.target;
    const { columns, where } = mapping.upsertKey!;
    const conditions = columns.map((column, at) => `${columnNameOf(column)} = :key_${at}`);
    let count = 0;
    for (const { assignment, differing } of updates) {
      const { affected } = await session.manager
        .createQueryBuilder()
        .update<ObjectLiteral>(mapping.metadata.target)
        .set(this.changesOf(assignment, differing))
        .where([...conditions, ...(where ? [`(${where})`] : [])].join(' AND '))
        .setParameters(Object.fromEntries(assignment.key.map((value, at) => [`key_${at}`, value])))
        .callListeners(false)
        .updateEntity(false)
        .execute();
      if (affected !== 0 || !facts.hasTriggers || session.family === 'mysql') count++;
    }
    return count;
  }

  private changesOf({ record, values }: Assignment, differing: readonly TableColumn[]): ObjectLiteral {
    const { session, mapping } = this.target;
    const changes: ObjectLiteral = {};
    for (const column of differing) {
      const isBlank = values[mapping.positionOf(column)] === undefined;
      const value: unknown = column.getEntityValue(record) ?? null;
      setColumnValue(
        column,
        changes,
        isBlank && !column.isVirtual ? () => defaultSqlOf(session.family, column) : value,
      );
    }
    return changes;
  }
}

function isSame(column: TableColumn, raw: unknown, value: unknown): boolean {
  const given = value === undefined ? constantDefaultOf(column) : value;
  if (given === undefined || typeof given === 'function') return false;
  if (raw === null || given === null) return raw === given;
  const stored = storedValueOf(column, hydrated(column, raw));
  if (column.type === 'set') return membersOf(stored) === membersOf(given);
  if (column.type === 'bit' && isUint8Array(stored)) return bitsOf(stored) === bitsOf(given);
  if (
    column.type === 'binary' &&
    isUint8Array(stored) &&
    (isUint8Array(given) || typeof given === 'string')
  ) {
    const bytes = Buffer.from(given);
    return bytes.length <= stored.length && Buffer.concat([bytes], stored.length).equals(stored);
  }
  if (NUMBER_TYPE.test(column.entityMetadata.connection.driver.normalizeType(column)) && !column.isArray)
    return plainNumber(stored) === plainNumber(given);
  if (isDate(stored) && isDate(given)) return stored.getTime() === given.getTime();
  if (typeof stored === 'object' || typeof given === 'object') return isDeepStrictEqual(stored, given);
  return `${stored as string}` === `${given as string}`;
}

/** MySQL keeps each member of a set once, in the order of the column. */
function membersOf(set: unknown): string {
  return [...new Set(String(set).split(','))].sort().join();
}

/** MySQL takes a number for its bits, and text for its bytes. */
function bitsOf(value: unknown): string {
  if (!isUint8Array(value) && typeof value !== 'string') return plainNumber(value);
  return String(BigInt(`0x0${Buffer.from(value).toString('hex')}`));
}

function plainNumber(value: unknown): string {
  return String(typeof value === 'boolean' ? Number(value) : value).replace(/\.0*$|(\.\d*?[1-9])0+$/, '$1');
}
