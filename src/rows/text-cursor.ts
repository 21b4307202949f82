import { plainDay, plainInteger, plainNumber } from '../convert/in-place';
import { unguardFormula } from '../delimited/formula-guard';
import { ESCAPED } from '../delimited/record-scan';
import type { Scanner } from '../delimited/scanner';
import { type Cursor, isVisible } from './cursor';

const APOSTROPHE = 0x27;

/** A cursor over the scanner's field bounds. It cuts out only the cells that are asked for. */
export class TextCursor implements Cursor {
  line = 0;
  width = 0;
  readonly headers = undefined;

  constructor(readonly scanner: Scanner) {}

  advance(): boolean {
    const { scanner } = this;
    if (!scanner.next()) return false;
    this.line = scanner.line;
    this.width = scanner.width;
    return true;
  }

  cell(index: number): string | undefined {
    return index >= 0 && index < this.width ? unguardFormula(this.scanner.field(index)) : undefined;
  }

  codeAt(offset: number): number {
    const { bounds, codes, firstSlot } = this.scanner;
    const start = bounds[firstSlot];
    const end = bounds[firstSlot + 1];
    const at = (offset < 0 ? end : start) + offset;
    return at >= start && at < end ? codes[at] : 0;
  }

  text(index: number): string {
    if (index >= this.width) return '';
    const { bounds, codes, text } = this.scanner;
    const slot = this.scanner.slotOf(index);
    const start = bounds[slot];
    const end = bounds[slot + 1];
    if (start === end || bounds[slot + 2] === ESCAPED) return '';
    const first = codes[start];
    return isVisible(first) && first !== APOSTROPHE && isVisible(codes[end - 1])
      ? text.substring(start, end)
      : '';
  }

  number(index: number): number {
    return this.read(index, plainNumber);
  }

  integer(index: number): number {
    return this.read(index, plainInteger);
  }

  day(index: number): number {
    return this.read(index, plainDay);
  }

  private read(index: number, plain: (text: string, start: number, end: number) => number): number {
    if (index >= this.width) return NaN;
    const { bounds, text } = this.scanner;
    const slot = this.scanner.slotOf(index);
    return plain(text, bounds[slot], bounds[slot + 1]);
  }
}
