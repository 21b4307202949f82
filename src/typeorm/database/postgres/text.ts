import type * as CopyStreams from 'pg-copy-streams';
import type { DataSource } from 'typeorm';
import { isDate } from '../../../type-guards';
import type { Connection } from '../connection';

const SPECIAL_IN_ARRAY = /["\\]/;
const [TAB, NEWLINE, BACKSLASH, LETTER_N, MINUS, POINT, ZERO] = Buffer.from('\t\n\\n-.0');
const MAX_PRINTED_PLACES = 6;
const MAX_PRINTED_DIGITS = 10;
const COPY_ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Writes values as PostgreSQL reads them. The driver does the same, several times slower, and not for `COPY`. */
export class PostgresText {
  private readonly sendsUtc: boolean;

  constructor({ driver }: DataSource) {
    const { postgres } = driver as { postgres?: { defaults?: { parseInputDatesAsUTC?: boolean } } };
    this.sendsUtc = postgres?.defaults?.parseInputDatesAsUTC ?? false;
  }

  /** A value that is not blank. */
  value(value: unknown): string {
    if (typeof value === 'boolean') return value ? 'true' : 'false';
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
    if (values.every((value) => typeof value === 'string' && !SPECIAL_IN_ARRAY.test(value)))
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

/** Gathers rows in the text format of `COPY`. It fills bytes directly, since joining strings takes twice as long. */
export class CopyChunk {
  length = 0;
  private bytes = Buffer.allocUnsafe(0);

  constructor(private readonly text: PostgresText) {}

  /** Adds a value that is not SQL. */
  add(value: unknown, endsRow: boolean): void {
    if (value === null) this.addVerbatim('\\N');
    else if (typeof value === 'number') this.addNumber(value);
    else this.addText(typeof value === 'string' ? value : this.text.value(value));
    this.bytes[this.length++] = endsRow ? NEWLINE : TAB;
  }

  /** Gives the bytes, and starts on the next chunk. */
  take(): Buffer {
    const chunk = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return chunk;
  }

  private addText(text: string): void {
    const bytes = this.reserve(2 * text.length);
    let end = this.length;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= 0x20 && code <= 0x7f && code !== BACKSLASH) bytes[end++] = code;
      else if (code === NEWLINE) {
        bytes[end++] = BACKSLASH;
        bytes[end++] = LETTER_N;
      } else return this.addVerbatim(text.replace(/[\\\t\n\r]/g, (special) => COPY_ESCAPES[special]));
    }
    this.length = end;
  }

  /** Writes the digits that `String` would give. Making that string was the largest single cost of an insert. */
  private addNumber(value: number): void {
    const size = Math.abs(value);
    let scale = 1;
    let places = 0;
    for (; places < MAX_PRINTED_PLACES && Math.round(size * scale) / scale !== size; places++) scale *= 10;
    if (places === MAX_PRINTED_PLACES || !(size * scale < 2 ** 31 - 1)) return this.addText(String(value));
    let rest = Math.round(size * scale) | 0;
    let digits = 1;
    for (let bound = 10; bound <= rest || digits <= places; bound *= 10) digits++;

    const bytes = this.reserve(MAX_PRINTED_DIGITS + 2);
    if (value < 0) bytes[this.length++] = MINUS;
    let at = (this.length += digits + (places > 0 ? 1 : 0));
    for (let written = 0; written < digits; written++) {
      if (written === places && places > 0) bytes[--at] = POINT;
      bytes[--at] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    }
  }

  private addVerbatim(text: string): void {
    this.length += this.reserve(3 * text.length).write(text, this.length);
  }

  /** Makes room for this many more bytes, and a separator. */
  private reserve(size: number): Buffer {
    if (this.length + size >= this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], 2 * (this.length + size) + 1);
    return this.bytes;
  }
}

let copyStreams: typeof CopyStreams | undefined;

/** Runs `COPY … FROM STDIN` on chunks of rows, and gives how many rows the table took. */
export async function copyRows(
  connection: Connection,
  sql: string,
  chunks: Iterable<Buffer>,
): Promise<number> {
  const client = (await connection.runner.connect()) as { query(stream: unknown): unknown };
  copyStreams ??= require('pg-copy-streams') as typeof CopyStreams;
  const stream = copyStreams.from(sql);
  const ended = new Promise((resolve, reject) => stream.on('error', reject).on('finish', resolve));
  connection.log(sql, []);
  try {
    client.query(stream);
    // The server takes one chunk while the next is made. Nothing may be written after its error.
    for (const chunk of chunks) await Promise.race([ended, new Promise((sent) => stream.write(chunk, sent))]);
    stream.end();
    connection.expectWait();
    await ended;
  } catch (cause) {
    throw connection.failure(sql, [], cause);
  }
  return stream.rowCount;
}
