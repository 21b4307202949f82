import type { Issue } from '../errors';
import { messageOf, shown } from '../printable';
import { mayBePrivate, publicTextOf } from '../private-text';
import { isDate } from '../type-guards';

const TEXT_LENGTH = 200;
const LISTED_CELLS = 20;
const LISTED_MEMBERS = 300;
/** A message may cut a quote short, so it is found by this many of its first characters. */
const QUOTE_OPENING = 40;
const DATABASE_REFUSAL = /^(.*?the database refused the row): (.*)$/s;

/** An issue as a client may see it: small, fit for JSON, and free of the server's own words. */
export function publicIssue(issue: Issue): Issue {
  const { code, line, column, header, property, value, reason, expected, allowed, rule, doubt } = issue;
  return {
    code,
    line,
    column,
    header: header && shortened(header),
    property,
    value: Array.isArray(value) ? value.slice(0, LISTED_CELLS).map(publicValue) : publicValue(value),
    message: publicMessage(issue),
    reason,
    expected,
    allowed: allowed?.slice(0, LISTED_MEMBERS).map(publicValue),
    rule,
    doubt,
  };
}

/**
 * The message, cut off where it quotes something thrown that is not meant for a client. An `HttpException`
 * always is. So are a plain complaint and the text of a database trigger, unless they could hold a path or SQL.
 */
export function publicMessage(issue: Issue): string {
  const { code, message, cause } = issue;
  if (code === 'database') return withoutPrivateReason(issue);
  if (!('cause' in issue) || publicTextOf(cause) !== undefined) return message;
  const thrownText = messageOf(cause);
  const quoteStart = message.indexOf(`: ${thrownText.slice(0, QUOTE_OPENING)}`);
  return quoteStart < 0 ? message : message.slice(0, quoteStart);
}

/** Text from a file, cut to a length that keeps a response small. */
export function shortened(text: string): string {
  return text.length > TEXT_LENGTH ? `${text.slice(0, TEXT_LENGTH).replace(/\p{Cs}$/u, '')}…` : text;
}

/** The reason may be a trigger's text. The cell that follows it is the client's own. */
function withoutPrivateReason({ message, value }: Issue): string {
  const [, refusal, reason = ''] = DATABASE_REFUSAL.exec(message) ?? [];
  return mayBePrivate(reason.replace(` (got ${shown(value)})`, '')) ? refusal : message;
}

/** Objects are left out: a preprocessor may have put anything in them, and they may be circular. */
function publicValue(value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'bigint') return shortened(String(value));
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (isDate(value)) return value.toJSON();
  return typeof value === 'boolean' || value === null ? value : undefined;
}
