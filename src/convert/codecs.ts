import { isDate, isMap } from '../type-guards';
import { booleanCodec } from './booleans';
import type { Codec, Notation } from './codec';
import type { ColumnType, ValueOfType } from './column-types';
import { dateCodec, isoDateCodec, timeCodec } from './dates/date-codecs';
import { bigintCodec, decimalCodec, integerCodec, numberCodec } from './numbers/number-codecs';
import { doubleOf } from './numbers/numerals';
import { Refusal } from './refusal';
import { SheetCell } from './sheet-cell';

export const NOT_TEXT = new Refusal('wrong-type', 'text');

const NOT_JSON = new Refusal('wrong-type', 'json');
const LOSES_A_NUMBER = new Refusal('json-loses-number', 'json');
const MAY_LOSE_A_NUMBER = /\d{16}|\d[eE][+-]?\d{3}/;

/** The text of a cell or a value, if it has one. */
export function textOf(cell: unknown): string | undefined {
  if (typeof cell === 'string') return cell;
  if (cell instanceof SheetCell) return cell.text;
  if (typeof cell === 'number') return Number.isNaN(cell) ? undefined : String(cell);
  if (typeof cell === 'bigint' || typeof cell === 'boolean') return String(cell);
  return isDate(cell) && !Number.isNaN(cell.getTime()) ? cell.toISOString() : undefined;
}

/** The type `'string'`. */
export const stringCodec: Codec<string> = {
  read: (cell) => textOf(cell) ?? NOT_TEXT,
};

/** The type `'raw'`. */
const rawCodec: Codec = {
  read: (cell) => (cell instanceof SheetCell ? cell.text : cell),
};

/** Whether the codec gives any text back as it is. */
export function keepsText(codec: Codec): boolean {
  return codec === stringCodec || codec === rawCodec;
}

/** The type `'json'`. */
const jsonCodec: Codec = {
  read(cell) {
    if (typeof cell === 'string') return parse(cell.trim());
    if (cell instanceof SheetCell) {
      if (cell.kind === 'boolean') return cell.value === 1;
      return cell.kind === 'number' ? cell.value : NOT_JSON;
    }
    return fitsJson(cell) ? cell : NOT_JSON;
  },
};

/** False for what `JSON.stringify` would refuse, drop, or turn into `null` or `{}`. */
export function fitsJson(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (isDate(value)) return !Number.isNaN(value.getTime());
  if (typeof value === 'object')
    return !isMap(value) && Object.prototype.toString.call(value) !== '[object Set]';
  return typeof value === 'string' || typeof value === 'boolean';
}

function parse(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return NOT_JSON;
  }
  return MAY_LOSE_A_NUMBER.test(text) && losesANumber(text) ? LOSES_A_NUMBER : value;
}

/** Walks well-formed JSON. A regular expression that matched whole strings would overflow the stack on a long string. */
function losesANumber(json: string): boolean {
  let isInString = false;
  for (const [token] of json.matchAll(/\\.|"|\d[\d.eE+-]*/g)) {
    if (token === '"') isInString = !isInString;
    // A number that prints as it was written has lost nothing, and JSON.stringify writes 1e20 in full.
    else if (!isInString && typeof doubleOf(token) !== 'number' && String(Number(token)) !== token)
      return true;
  }
  return false;
}

const FACTORIES: { [Type in ColumnType]: (notation: Notation) => Codec<ValueOfType[Type]> } = {
  string: () => stringCodec,
  number: numberCodec,
  integer: integerCodec,
  decimal: decimalCodec,
  bigint: bigintCodec,
  boolean: booleanCodec,
  date: dateCodec,
  isoDate: isoDateCodec,
  time: timeCodec,
  json: () => jsonCodec,
  raw: () => rawCodec,
};

/** The codec of one column for one run. `notation` has passed `NOTATION_RULES`. */
export function createCodec(type: ColumnType, notation: Notation): Codec {
  return FACTORIES[type](notation);
}
