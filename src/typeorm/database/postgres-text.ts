import type { DataSource } from 'typeorm';
import { isDate } from '../../type-guards';

const SPECIAL = /["\\]/;

/** Writes values as PostgreSQL reads them. The driver does the same, several times slower, and not for `COPY`. */
export class PostgresText {
  private readonly sendsUtc: boolean;

  constructor({ driver }: DataSource) {
    const { postgres } = driver as { postgres?: { defaults?: { parseInputDatesAsUTC?: boolean } } };
    this.sendsUtc = postgres?.defaults?.parseInputDatesAsUTC ?? false;
  }

  /** A value that is not blank. */
  value(value: unknown): string {
    if (typeof value !== 'object') return `${value as string}`;
    if (isDate(value)) return this.date(value);
    if (Array.isArray(value)) return this.array(value);
    if (ArrayBuffer.isView(value))
      return `\\x${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex')}`;
    const { toPostgres } = value as { toPostgres?: (prepare: (value: unknown) => string) => unknown };
    if (typeof toPostgres !== 'function') return JSON.stringify(value);
    return this.value(toPostgres.call(value, (inner) => this.value(inner)));
  }

  /** Values as one array. */
  array(values: readonly unknown[]): string {
    if (values.every((value) => typeof value === 'number')) return `{${values.join()}}`;
    if (values.every((value) => typeof value === 'string' && !SPECIAL.test(value)))
      return `{"${values.join('","')}"}`;
    const elements = values.map((value) => {
      if (value === null || value === undefined) return 'NULL';
      return Array.isArray(value) ? this.array(value) : `"${this.value(value).replace(/["\\]/g, '\\$&')}"`;
    });
    return `{${elements.join()}}`;
  }

  /** In the machine's zone, which is the time that a column without a zone keeps. */
  private date(date: Date): string {
    const offset = this.sendsUtc ? 0 : -Math.trunc(date.getTimezoneOffset());
    const clock = new Date(date);
    if (!this.sendsUtc) {
      clock.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
      clock.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds());
    }
    const year = clock.getUTCFullYear();
    const padded = (number: number, length: number): string => String(number).padStart(length, '0');
    const zone = `${offset < 0 ? '-' : '+'}${padded(Math.trunc(Math.abs(offset) / 60), 2)}:${padded(Math.abs(offset) % 60, 2)}`;
    const afterYear = clock.toISOString().slice(-20, -1);
    return `${padded(year < 1 ? 1 - year : year, 4)}${afterYear}${zone}${year < 1 ? ' BC' : ''}`;
  }
}
