import { messageOf } from './printable';
import { isError } from './type-guards';

const PATH_OR_SQL = /[/\\]|\b(select|insert|update|delete|create|alter|drop)\b/i;

/** Whether text may hold a path or SQL, which the person with the file must not see. */
export function mayBePrivate(text: string): boolean {
  return PATH_OR_SQL.test(text);
}

/**
 * The text of something thrown, if it is meant for the person with the file. That of NestJS's `HttpException` always
 * is. Errors of the system and of drivers carry fields such as `code`, and bugs are mostly `TypeError`s.
 */
export function publicTextOf(thrown: unknown): string | undefined {
  const text = messageOf(thrown);
  if (isError(thrown) && 'getStatus' in thrown && 'getResponse' in thrown) return text;
  const isPlain = isError(thrown)
    ? ['Error', 'RangeError'].includes(thrown.name) && Object.keys(thrown).length === 0
    : typeof thrown === 'string';
  return isPlain && !mayBePrivate(text) ? text : undefined;
}
