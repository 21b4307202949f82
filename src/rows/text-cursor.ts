import { plainDay, plainInteger, plainNumber } from '../convert/in-place';
import { unguardFormula } from '../delimited/formula-guard';
import { ESCAPED, FIELD_SLOTS, type Scanner } from '../delimited/scanner';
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
    const { bounds, codes } = this.scanner;
    const at = (offset < 0 ? bounds[1] : bounds[0]) + offset;
    return at >= bounds[0] && at < bounds[1] ? codes[at] : 0;
  }

  text(index: number): string {
    if (index >= this.width) return '';
    const { bounds, codes, text } = this.scanner;
    const slot = index * FIELD_SLOTS;
    const start = bounds[slot];
    const end = bounds[slot + 1];
    if (start === end || bounds[slot + 2] === ESCAPED) return '';
    const first = codes[start];
    return isVisible(first) && first !== APOSTROPHE && isVisible(codes[end - 1])
      ? text.substring(start, end)
      : '';
  }

  number(index: number): number {
    if (index >= this.width) return NaN;
    const { bounds, text } = this.scanner;
    return plainNumber(text, bounds[index * FIELD_SLOTS], bounds[index * FIELD_SLOTS + 1]);
  }

  integer(index: number): number {
    if (index >= this.width) return NaN;
    const { bounds, text } = this.scanner;
    return plainInteger(text, bounds[index * FIELD_SLOTS], bounds[index * FIELD_SLOTS + 1]);
  }

  day(index: number): number {
    if (index >= this.width) return NaN;
    const { bounds, text } = this.scanner;
    return plainDay(text, bounds[index * FIELD_SLOTS], bounds[index * FIELD_SLOTS + 1]);
  }
}
