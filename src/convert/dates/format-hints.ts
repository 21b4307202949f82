import { Refusal } from '../refusal';
import { type ClockTime, dayOf } from './calendar';
import { isSoundPattern } from './pattern-tokens';
import { SERIAL_FORMATS } from './serial-formats';

// Finds the values of `format` that a message suggests for a refused date. Each is tried on the cell first.

const TIME =
  /(\d\d?)(?::(\d\d)(?::(\d\d)(?:([.,])\d+)?)?)?(?:( ?)([ap]\.? ?m\b\.?))?(?:( ?)(Z|UTC|GMT|[+-]\d[\d:]*))?$/i;
const ORDERS = ['dMy', 'Mdy', 'yMd'];
const NAME_TOKENS = ['MMM', 'MMMM', 'EEE', 'EEEE'];
const MAX_WORDS = 3;
// Patterns are printed in advice, so they hold nothing of a file but letters and the marks of dates.
const PRINTABLE = /^[\p{L}\p{M}\d ,./:+-]+$/u;

/** The patterns that a bare number may be written in. */
const DIGIT_PATTERNS = [
  'yyyyMMdd',
  'ddMMyyyy',
  'MMddyyyy',
  'yyMMdd',
  'ddMMyy',
  'MMddyy',
  'yyyy',
  'yyyyMM',
  'yyyyMMddHHmm',
  'yyyyMMddHHmmss',
];
const LIKELY_DAYS = [dayOf(1900, 1, 1), dayOf(2200, 1, 1)];
// Any small number is a Unix time early in 1970.
const FIRST_LIKELY_UNIX_DAY = dayOf(1974, 1, 1);

/**
 * Up to two Luxon patterns that read a date's text, each in another order of day, month and year.
 * `reads` tries a pattern on the text.
 */
export function patternsFor(text: string, reads: (pattern: string) => boolean): string[] {
  if (!PRINTABLE.test(text)) return [];
  const match = TIME.exec(text);
  const time = match && (match[2] ?? match[6]) !== undefined ? match : undefined;
  const pieces = text.slice(0, time?.index).match(/\d+|[\p{L}\p{M}]+\.?|[^\d\p{L}\p{M}]+/gu) ?? [];
  if (pieces.filter((piece) => /^\p{L}/u.test(piece)).length > MAX_WORDS) return [];
  const found = ORDERS.flatMap((order) => {
    const patterns = dayPatterns(pieces, order).map((day) => day + (time ? timePattern(time) : ''));
    return patterns.find((pattern) => isSoundPattern(pattern) && reads(pattern)) ?? [];
  });
  return [...new Set(found)].slice(0, 2);
}

/** One pattern for each way to take the words: as a month, a weekday or plain text. */
function dayPatterns(pieces: readonly string[], order: string): string[] {
  const numbers = pieces.filter((piece) => /^\d/.test(piece));
  const fields = [...(numbers.length === 3 ? order : order.replace('M', ''))];
  // A file that writes 5/11 also writes 11/5.
  const isPadded = numbers.every((digits) => digits.length > 1);
  let patterns = [''];
  for (const piece of pieces) {
    let tokens = [piece];
    if (/^\d/.test(piece)) {
      const field = fields.shift() ?? '';
      tokens = [field.repeat(field === 'y' ? piece.length : isPadded ? 2 : 1)];
    } else if (/^\p{L}/u.test(piece)) {
      const pointed = piece.endsWith('.') ? NAME_TOKENS.map((token) => `${token}.`) : [];
      tokens = [...NAME_TOKENS, ...pointed, `'${piece}'`];
    }
    patterns = patterns.flatMap((pattern) => tokens.map((token) => pattern + token));
  }
  return patterns;
}

function timePattern([, hours, minutes, seconds, mark, gap, meridiem, space, zone]: RegExpExecArray): string {
  const hour = meridiem ? 'h' : 'H'.repeat(hours.length);
  const offset = zone && (/^[+-]\d{4}$/.test(zone) ? 'ZZZ' : 'ZZ');
  return [
    hour,
    minutes && ':mm',
    seconds && ':ss',
    mark && `${mark}u`,
    meridiem && `${gap}a`,
    zone && space + offset,
  ].join('');
}

/** Up to two formats under which a bare number is a likely date. `readIn` tries a format on it. */
export function formatsForNumber(readIn: (format: string) => ClockTime | Refusal): string[] {
  const isLikely = (format: string): boolean => {
    const reading = readIn(format);
    const first = SERIAL_FORMATS.get(format)?.isInstant ? FIRST_LIKELY_UNIX_DAY : LIKELY_DAYS[0];
    return !(reading instanceof Refusal) && reading.day >= first && reading.day < LIKELY_DAYS[1];
  };
  return [...DIGIT_PATTERNS, ...SERIAL_FORMATS.keys()].filter(isLikely).slice(0, 2);
}
