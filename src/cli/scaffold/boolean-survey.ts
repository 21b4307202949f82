import { booleanCodec } from '../../convert/boolean-codec';
import { type Cell, textOf } from '../../survey/cell';

/** Alone, `F`, `N`, `NO` and `ON` are as likely a size, a direction, Norway and Ontario. */
const SURE_SIGNS = [['true'], ['false'], ['yes'], ['off'], ['y', 'n'], ['t', 'f']];

/** Finds out whether a column holds booleans. */
export class BooleanSurvey {
  private words: Set<string> | undefined = new Set();

  /** Whether all cells are booleans, and some say so in words. */
  get isBoolean(): boolean {
    return SURE_SIGNS.some((sign) => sign.every((word) => this.words?.has(word)));
  }

  /** Whether the cells are 0 and 1, which may be counts as well as flags. */
  get isZeroOrOne(): boolean {
    return this.words?.size === 2 && this.words.has('0') && this.words.has('1');
  }

  see(cell: Cell): void {
    if (!this.words) return;
    if (typeof booleanCodec.read(cell) === 'boolean') this.words.add(textOf(cell).toLowerCase());
    else this.words = undefined;
  }
}
