import type { PostgresText } from '../database/postgres-text';
import type { PendingRow } from '../pending-row';
import type { GivenColumn } from './given-columns';

const [TAB, NEWLINE, RETURN, MINUS, POINT, ZERO, BACKSLASH] = [...'\t\n\r-.0\\'].map((each) =>
  each.charCodeAt(0),
);
const SPECIALS = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
/** Longer text is copied faster by the engine than by a loop. */
const SHORT_TEXT = 100;
const LONGEST_NUMBER = 32;

/** Writes rows in the text format of `COPY`. It fills bytes directly, since joining strings took twice as long. */
export class CopyData {
  private bytes = Buffer.alloc(0);
  private length = 0;

  constructor(private readonly text: PostgresText) {}

  /** `undefined` if a value is SQL or asks for the default, which the format cannot say. */
  of(columns: readonly GivenColumn[], rows: readonly PendingRow[]): Buffer | undefined {
    this.length = 0;
    for (const { values } of rows) {
      for (let index = 0; index < columns.length; index++) {
        const value = values[columns[index].position];
        if (typeof value === 'string') this.addText(value);
        else if (typeof value === 'number') this.addNumber(value);
        else if (value === undefined || typeof value === 'function') return undefined;
        else if (value === null) this.addVerbatim('\\N');
        else this.addText(this.text.value(value));
        this.bytes[this.length++] = index < columns.length - 1 ? TAB : NEWLINE;
      }
    }
    return Buffer.from(this.bytes.subarray(0, this.length));
  }

  private addText(text: string): void {
    if (text.length <= SHORT_TEXT) {
      const bytes = this.reserve(2 * text.length);
      let [at, end] = [0, this.length];
      for (; at < text.length; at++) {
        const code = text.charCodeAt(at);
        if (code > 0x7f || code === TAB || code === RETURN) break;
        if (code === NEWLINE || code === BACKSLASH) bytes[end++] = BACKSLASH;
        bytes[end++] = code === NEWLINE ? 0x6e : code;
      }
      if (at === text.length) return void (this.length = end);
    }
    this.addVerbatim(text.replace(SPECIALS, (special) => ESCAPES[special]));
  }

  private addVerbatim(text: string): void {
    this.length += this.reserve(3 * text.length).write(text, this.length);
  }

  /** Gives the digits that `String` would. Those of a short decimal are found without it. */
  private addNumber(value: number): void {
    const size = Math.abs(value);
    let scale = 1;
    let places = 0;
    for (; places < 6 && Math.round(size * scale) / scale !== size; places++) scale *= 10;
    if (places === 6 || !(size * scale < 2 ** 31 - 1)) return this.addText(String(value));
    let rest = Math.round(size * scale) | 0;
    let digits = 1;
    for (let bound = 10; bound <= rest || digits <= places; bound *= 10) digits++;

    const bytes = this.reserve(LONGEST_NUMBER);
    if (value < 0) bytes[this.length++] = MINUS;
    let at = (this.length += digits + (places > 0 ? 1 : 0));
    for (let written = 0; written < digits; written++) {
      if (written === places && places > 0) bytes[--at] = POINT;
      bytes[--at] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    }
  }

  /** Makes room for this many more bytes, and a separator. */
  private reserve(size: number): Buffer {
    if (this.length + size >= this.bytes.length) {
      const larger = Buffer.allocUnsafe(2 * (this.length + size) + 1);
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    return this.bytes;
  }
}
