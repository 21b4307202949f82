import { isError } from './type-guards';
import { inspectValue } from './platform/runtime';

const SHOWN_LENGTH = 60;
// Controls, line separators, lone surrogates, and the marks that reorder or hide text in a terminal.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\u061c\ufeff]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

const PATH_OR_SQL = /[/\\]|\b(select|insert|update|delete|create|alter|drop)\b/i;

/** Spells out every character that a terminal would obey rather than show, and cuts long text short. */
export function printable(text: string, maxLength = SHOWN_LENGTH): string {
  const kept = text.length > maxLength ? `${text.slice(0, maxLength).replace(/\p{Cs}$/u, '')}…` : text;
  return kept.replace(
    UNPRINTABLE,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Any value as a message shows it: text in double quotes. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return `"${printable(value)}"`;
  return printable(inspectValue(value, SHOWN_LENGTH));
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as Partial<Error> | null | undefined)?.message ?? thrown;
  return typeof message === 'string' ? printable(message, 500) : shown(thrown);
}

/** A phrase as a sentence: with a capital and a full stop. */
export function sentence(phrase: string): string {
  const text = phrase.trim().replace(/^\p{Ll}/u, (letter) => letter.toUpperCase());
  return /[.!?…。]$/.test(text) ? text : `${text}.`;
}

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
