import { ConformistError } from '../../errors';
import type { EntityMapping } from '../entity/entity-mapping';
import { breachOf } from './breach';
import type { Session } from './session';
import { tableNameOf } from './table-name';

/**
 * A deferred constraint speaks up only at the commit, when no line can be named. On PostgreSQL, those that no
 * later row of the import could satisfy are therefore checked at once. In a caller's transaction all stay deferred.
 */
export class DeferredConstraints {
  private hastened: string[] | undefined;

  constructor(
    private readonly session: Session,
    private readonly mapping: EntityMapping,
  ) {}

  /** Runs work atomically. Work that is not kept still meets every constraint that a commit would check. */
  async transact(isKept: boolean, work: () => Promise<void>): Promise<void> {
    const { session } = this;
    if (session.runner.isTransactionActive) return session.atomically(isKept, work);
    let isWorkDone = false;
    try {
      await session.atomically(isKept, async () => {
        if (session.family === 'postgres') await this.hasten();
        const brokenBefore = isKept ? 0 : await this.countBrokenReferences();
        await work();
        isWorkDone = true;
        if (isKept) return;
        if (session.family === 'postgres') await session.query('SET CONSTRAINTS ALL IMMEDIATE');
        if ((await this.countBrokenReferences()) > brokenBefore) throw deferredError();
      });
    } catch (cause) {
      throw isWorkDone && breachOf(cause) ? deferredError({ cause }) : cause;
    }
  }

  private async hasten(): Promise<void> {
    const { metadata, upsertKey, isSaved, hooks } = this.mapping;
    // Cascades and subscribers may write the other end of a reference later; an upsert may swap unique values,
    // though never those of its key.
    const kinds = [...(isSaved || hooks.hasOthers ? [] : ['f']), ...(upsertKey ? [] : ['p', 'u', 'x'])];
    this.hastened ??= (
      await this.session.query<{ name: string }>(
        `SELECT format('%s.%I', connamespace::regnamespace, conname) AS name FROM pg_constraint
        WHERE conrelid = to_regclass($1) AND condeferred AND confrelid <> conrelid AND (contype::text = ANY($2) OR contype IN ('p', 'u')
          AND conkey <@ ARRAY(SELECT attnum FROM pg_attribute WHERE attrelid = conrelid AND attname = ANY($3)))`,
        [tableNameOf(metadata), kinds, upsertKey?.columns.map((column) => column.databaseName) ?? []],
      )
    ).map(({ name }) => name);
    if (this.hastened.length > 0)
      await this.session.query(`SET CONSTRAINTS ${this.hastened.join(', ')} IMMEDIATE`);
  }

  /** SQLite cannot be told to check its deferred references now, but it can list the broken ones. */
  private async countBrokenReferences(): Promise<number> {
    const { foreignKeys, tableName } = this.mapping.metadata;
    if (this.session.family !== 'sqlite' || !foreignKeys.some((key) => key.deferrable)) return 0;
    const sql = 'SELECT count(*) AS broken FROM pragma_foreign_key_check(?)';
    return (await this.session.query<{ broken: number }>(sql, [tableName]))[0].broken;
  }
}

function deferredError(options?: { cause: unknown }): ConformistError {
  const message = 'the rows break a deferred constraint, which the database checks too late to name a line';
  return new ConformistError('deferred-constraint', message, options);
}
