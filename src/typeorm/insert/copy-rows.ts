import type * as CopyStreams from 'pg-copy-streams';
import { failedQuery } from '../database/logged-query';
import type { Session } from '../database/session';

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
