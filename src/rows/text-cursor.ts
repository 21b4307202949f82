import { unguardFormula } from '../delimited/formula-guard';
import type { Scanner } from '../delimited/scanner';
import type { Cursor } from './cursor';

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
}
