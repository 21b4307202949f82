import type { Cursor } from '../rows/cursor';
import { notesIndex } from './notes';

/** Shows the rows of a rejects file without their notes, and any other row as it is. */
export class NotelessCursor implements Cursor {
  width = 0;

  constructor(private readonly inner: Cursor) {}

  get line(): number {
    return this.inner.line;
  }

  get headers(): readonly string[] | undefined {
    return this.inner.headers;
  }

  get scanner(): Cursor['scanner'] {
    return this.inner.scanner;
  }

  get stored(): Cursor['stored'] {
    return this.inner.stored;
  }

  advance(): boolean {
    const { inner } = this;
    if (!inner.advance()) return false;
    const notes = notesIndex(inner.width, (index) => inner.cell(index));
    this.width = notes < 0 ? inner.width : notes;
    return true;
  }

  cell(index: number): unknown {
    return index < this.width ? this.inner.cell(index) : undefined;
  }

  codeAt(offset: number): number {
    return this.inner.codeAt(offset);
  }

  text(index: number): string {
    return index < this.width ? this.inner.text(index) : '';
  }

  number(index: number): number {
    return index < this.width ? this.inner.number(index) : NaN;
  }

  integer(index: number): number {
    return index < this.width ? this.inner.integer(index) : NaN;
  }

  day(index: number): number {
    return index < this.width ? this.inner.day(index) : NaN;
  }
}
