import { parseIsoDay } from '../convert/dates/calendar';
import { SchemaError } from '../errors';
import { didYouMean } from '../nearest-name';
import { shown } from '../printable';
import type { Converters, CsvSettings, FieldInfo, Header, HeaderConverters } from './settings';

const INTEGER = /^[ \t-\r]*[+-]?\d[\d_]*[ \t-\r]*$/;
const FLOAT = /^[ \t-\r]*[+-]?(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d[\d_]*)?[ \t-\r]*$/;
/** `BigInt` takes more than linear time, so a field of millions of digits would stall the process. */
const MAX_INTEGER_LENGTH = 10_000;

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAY = /(?:(?:sun|mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?)(?:day)?,?\s+)?/.source;
const MONTH_AND_DAY = /(?<month>[a-z]{3,9})\s+(?<day>\d\d?)/.source;
const CLOCK = /(?<hour>\d\d?):(?<minute>\d\d?):(?<second>\d\d?)/.source;
const YEAR = /,?\s+(?<year>\d{4})/.source;

const WORDED_DATE = new RegExp(`^${WEEKDAY}${MONTH_AND_DAY}${YEAR}$`, 'i');
const WORDED_TIME = new RegExp(`^${WEEKDAY}${MONTH_AND_DAY}\\s+${CLOCK}${YEAR}$`, 'i');
const SPACED_TIME = /^(?<date>\d{4}-\d\d-\d\d)\s(?<hour>\d\d):(?<minute>\d\d):(?<second>\d\d)$/;
const ISO_TIME =
  /^(?<date>\d{4}-\d\d-\d\d)(?:T(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.(?<fraction>\d+))?(?:Z|(?<offset>[+-](?:[01]\d|2[0-3]):[0-5]\d))?)?)?$/;

/** The field converters that options can name. */
export const fieldConverters: Record<string, Converters> = {
  integer: convertInteger,
  float: convertFloat,
  numeric: ['integer', 'float'],
  date: convertDate,
  dateTime: convertDateTime,
  all: ['dateTime', 'numeric'],
};

/** The header converters that options can name. */
export const headerConverters: Record<string, HeaderConverters> = {
  downcase: (header) => header.toLowerCase(),
  symbol: (header) =>
    header
      .toLowerCase()
      .replace(/[^\w \t-\r]+/g, '')
      .trim()
      .replace(/\s+/g, '_'),
};

type ConverterStep = (value: unknown, info: FieldInfo) => unknown;

/** Converters in the order in which they run. Names are looked up when they are added, so a wrong one fails at once. */
export class ConverterChain {
  /** Each step as it was given: by its name or as a function. */
  readonly labels: unknown[] = [];
  private readonly steps: ConverterStep[] = [];

  constructor(
    private readonly owner: string,
    private readonly kind: string,
    private readonly registry: Readonly<Record<string, unknown>>,
    converters: unknown,
  ) {
    this.add(converters);
  }

  get isEmpty(): boolean {
    return this.steps.length === 0;
  }

  /** Adds a function, a name or a nested list; nothing, if any part of it is wrong. */
  add(converters: unknown): void {
    for (const [label, step] of this.flatten(converters, [])) {
      this.labels.push(label);
      this.steps.push(step);
    }
  }

  /** Runs the steps until one gives something other than a string. */
  run(value: unknown, info: FieldInfo): unknown {
    for (const step of this.steps) {
      value = step(value, info);
      if (typeof value !== 'string') break;
    }
    return value;
  }

  private flatten(item: unknown, parents: unknown[]): [label: unknown, step: ConverterStep][] {
    const { owner, kind } = this;
    if (parents.includes(item)) throw new SchemaError(`${owner}: the ${kind} ${shown(item)} includes itself`);
    const parent = parents.at(-1);
    if (typeof item === 'function')
      return [[typeof parent === 'string' ? parent : item, item as ConverterStep]];
    if (Array.isArray(item)) return item.flatMap((each) => this.flatten(each, [...parents, item]));
    if (typeof item === 'string' && Object.hasOwn(this.registry, item)) {
      return this.flatten(this.registry[item], [...parents, item]);
    }
    const hint = typeof item === 'string' ? didYouMean(item, Object.keys(this.registry)) : '';
    throw new SchemaError(`${owner}: unknown ${kind} ${shown(item)}${hint}`);
  }
}

/** The chain of the `headerConverters` option, which both reading and writing apply. */
export function headerChain(owner: string, settings: CsvSettings): ConverterChain {
  return new ConverterChain(owner, 'header converter', headerConverters, settings.headerConverters);
}

/** Headers after their converters, frozen so that rows can share them. */
export function convertHeaders(
  headers: readonly Header[],
  chain: ConverterChain,
  line: number,
): readonly Header[] {
  const converted = headers.map((header, index) => {
    const result = header === null ? null : chain.run(header, { index, line, header: null });
    // A header of any other type could not be looked up: a number, for one, means a position.
    if (result === null || typeof result === 'string') return result;
    throw new SchemaError(
      `a header converter must return a string, and gave ${shown(result)} for ${shown(header)}`,
    );
  });
  return Object.freeze(converted);
}

/** Reads a decimal integer, as a `bigint` where a `number` would round it. Other text stays as it is. */
function convertInteger(field: string): string | number | bigint {
  const digits = field.length <= MAX_INTEGER_LENGTH ? digitsOf(field, INTEGER) : undefined;
  if (digits === undefined) return field;
  const value = Number(digits);
  // Integers have no negative zero.
  return Number.isSafeInteger(value) ? value + 0 : BigInt(digits);
}

/** Reads a finite decimal number. Other text stays as it is. */
function convertFloat(field: string): string | number {
  const value = Number(digitsOf(field, FLOAT));
  return Number.isFinite(value) ? value : field;
}

/** As in Ruby, an underscore may be between two digits. */
function digitsOf(field: string, pattern: RegExp): string | undefined {
  if (!pattern.test(field)) return undefined;
  if (!field.includes('_')) return field;
  return /_(?!\d)/.test(field) ? undefined : field.replaceAll('_', '');
}

type Parts = Partial<Record<string, string>>;

/** Reads `2024-03-15` or `Fri, March 15, 2024` as that day's start in UTC. Other text stays as it is. */
function convertDate(field: string): string | Date {
  const time = dayOf(WORDED_DATE.exec(field)?.groups ?? { date: field });
  return Number.isNaN(time) ? field : new Date(time);
}

/** Reads ISO 8601, `2024-03-15 09:30:00` or `Fri Mar 15 09:30:00 2024`, in UTC unless an offset is written. */
function convertDateTime(field: string): string | Date {
  const parts = (ISO_TIME.exec(field) ?? SPACED_TIME.exec(field) ?? WORDED_TIME.exec(field))?.groups;
  const time = parts ? dayOf(parts) + clockOf(parts) - offsetOf(parts) : NaN;
  return Number.isNaN(time) ? field : new Date(time);
}

function dayOf({ date, year, month = '', day }: Parts): number {
  if (date !== undefined) return parseIsoDay(date);
  const number = MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  return dayOf({ date: `${year}-${String(number).padStart(2, '0')}-${day?.padStart(2, '0')}` });
}

function clockOf({ hour = '0', minute = '0', second = '0', fraction = '' }: Parts): number {
  const seconds = (Number(hour) * 60 + Number(minute)) * 60 + Number(second);
  const milliseconds = seconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'));
  return Number(minute) > 59 || Number(second) > 59 || milliseconds > 86_400_000 ? NaN : milliseconds;
}

function offsetOf({ offset }: Parts): number {
  if (offset === undefined) return 0;
  const size = clockOf({ hour: offset.slice(1, 3), minute: offset.slice(4) });
  return offset.startsWith('-') ? -size : size;
}
