import type * as TypeOrm from 'typeorm';
import type { Session } from './session';

/** Whether a subscriber wants to hear of queries. All must then go through TypeORM. */
export function isWatched({ runner }: Session): boolean {
  return runner.connection.subscribers.some((each) => 'beforeQuery' in each || 'afterQuery' in each);
}

/** Logs the failure of a statement that went past TypeORM, and gives the error that TypeORM would have thrown. */
export function failedQuery({ runner }: Session, sql: string, parameters: unknown[], cause: unknown): Error {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the entry point loads without its peer
  const { QueryFailedError } = require('typeorm') as typeof TypeOrm;
  const error = typeof cause === 'object' ? (cause as Error) : new Error(cause as string);
  runner.connection.logger.logQueryError(error, sql, parameters, runner);
  return new QueryFailedError(sql, parameters, error);
}
