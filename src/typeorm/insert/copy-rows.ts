import type * as CopyStreams from 'pg-copy-streams';
import { failedQuery } from '../database/logged-query';
import type { PostgresText } from '../database/postgres-text';
import type { Session } from '../database/session';
import type { PendingRow } from '../pending-row';
import type { GivenColumn } from './given-columns';

const SPECIAL = /[\\\t\n\r]/;
const SPECIALS = new RegExp(SPECIAL, 'g');
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Rows in the text format of `COPY`. `undefined` if a value is SQL or asks for the default, which it cannot say. */
export function copyData(
  text: PostgresText,
  columns: readonly GivenColumn[],
  rows: readonly PendingRow[],
): Buffer | undefined {
  let data = '';
  for (const { values } of rows) {
    for (let index = 0; index < columns.length; index++) {
      const value = values[columns[index].position];
      if (value === undefined || typeof value === 'function') return undefined;
      if (index > 0) data += '\t';
      if (value === null) data += '\\N';
      else {
        const cell = text.value(value);
        data += SPECIAL.test(cell) ? cell.replace(SPECIALS, (special) => ESCAPES[special]) : cell;
      }
    }
    data += '\n';
  }
  return Buffer.from(data);
}

/** Runs `COPY … FROM STDIN`, and gives how many rows the table took. `undefined` for a client that cannot. */
export async function copyRows(session: Session, sql: string, data: Buffer): Promise<number | undefined> {
  const { runner } = session;
  const client = (await runner.connect()) as { connection?: unknown; query(stream: unknown): unknown };
  // That of pg-native has no socket to write to.
  if (!client.connection) return undefined;
  const stream = (require('pg-copy-streams') as typeof CopyStreams).from(sql);
  runner.connection.logger.logQuery(sql, [], runner);
  try {
    await new Promise((resolve, reject) => {
      stream.on('error', reject).on('finish', resolve);
      client.query(stream);
      stream.write(data, () => session.expectLongWait());
      stream.end();
    });
  } catch (cause) {
    throw failedQuery(session, sql, [], cause);
  }
  return stream.rowCount;
}
