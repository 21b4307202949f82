import { TextEncoder } from '../../platform/bytes';
import type { XmlWindow } from '../container/xml-window';
import type { BatchBuilder } from './cell-batch';
import { cellText } from './texts';

// Design: nearly all of a sheet is cells that every program spells alike, `<c r="B7" s="2" t="s"><v>15</v></c>`.
// These are read straight from the codes, with no string and no object. At anything else, and at the end of the
// window, the skimmer stops in front of the cell, and `SheetHandler` takes over. So it only ever changes speed.

const SPACE = 0x20;
const QUOTE = 0x22;
const MINUS = 0x2d;
const POINT = 0x2e;
const SLASH = 0x2f;
const ZERO = 0x30;
const LESS = 0x3c;
const EQUALS = 0x3d;
const GREATER = 0x3e;
const BEFORE_A = 0x40;
const LETTER_C = 0x63;
const LETTER_N = 0x6e;
const LETTER_R = 0x72;
const LETTER_S = 0x73;
const LETTER_T = 0x74;
const LETTER_V = 0x76;
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const UNKNOWN = -1;

/** How far the reading of a sheet has come: the line of the last row that began, and the column of the last cell. */
interface SheetPosition {
  line: number;
  column: number;
}

/** The fast path through the rows and cells that are spelled as usual. */
export class RowSkimmer {
  /** Set when `skimRows` has read the start of a row, and not its end. */
  isInRow = false;
  readonly rowName: string;
  private readonly prefix: Uint8Array;
  private readonly rowStart: RegExp;
  private readonly rowEnd: RegExp;
  private readonly content: RegExp;

  /** `prefix` is that of the sheet's elements, such as `x:`, of word characters. */
  constructor(
    prefix: string,
    private readonly position: SheetPosition,
    private readonly builder: BatchBuilder,
  ) {
    this.rowName = `${prefix}row`;
    this.prefix = new TextEncoder().encode(prefix);
    const pattern = (source: string): RegExp =>
      new RegExp(source.replace(/<(\/?)(?=\w)/g, `<$1${prefix}`), 'y');
    // The bound keeps millions of attributes from overflowing the stack of the regular expression.
    const others = '(?: (?!r=|hidden="[1t])[\\w:]+="[^"]*"){0,100}';
    this.rowStart = pattern(`<row(?: r="[1-9]\\d{0,8}")?${others}>`);
    this.rowEnd = pattern('</row>');
    const formula = `<f${others}(?:/>|>[^<]*</f>)`;
    this.content = pattern(`(${formula})?(?:<v>([^<]*)</v>|<is><t${others}>([^<]*)</t></is>)?</c>`);
  }

  /** Reads rows from `at` on, and says where it stopped, which may be inside one. */
  skimRows(window: XmlWindow, at: number): number {
    const { position, rowStart, rowEnd } = this;
    const { text, codes } = window;
    this.isInRow = false;
    for (;;) {
      rowStart.lastIndex = at;
      if (!rowStart.test(text)) return at;
      let place = at + this.prefix.length + '<row '.length;
      let line = 0;
      if (codes[place - 1] === SPACE && codes[place] === LETTER_R && codes[place + 1] === EQUALS) {
        for (place += 3; codes[place] !== QUOTE; place++) line = line * 10 + codes[place] - ZERO;
      }
      position.line = line || position.line + 1;
      position.column = -1;
      rowEnd.lastIndex = at = this.skimCells(window, rowStart.lastIndex);
      this.isInRow = !rowEnd.test(text);
      if (this.isInRow) return at;
      this.builder.endRow();
      at = rowEnd.lastIndex;
    }
  }

  /** Reads cells from `start` on, and says where it stopped. */
  skimCells({ text, codes }: XmlWindow, start: number): number {
    const { position, builder } = this;
    const { line } = position;
    const skip = this.prefix.length;
    if (line === 0) return start;
    for (;;) {
      if (codes[start] !== LESS || (skip > 0 && !this.hasPrefix(codes, start + 1))) return start;
      let at = start + 1 + skip;
      if (codes[at++] !== LETTER_C) return start;

      let column = position.column + 1;
      let style = 0;
      let typeStart = 0;
      let typeEnd = 0;
      while (codes[at] === SPACE) {
        const name = codes[at + 1];
        if (name === 0 || codes[at + 2] !== EQUALS || codes[at + 3] !== QUOTE) return start;
        const first = (at += 4);
        let code = codes[at];
        if (name === LETTER_T) {
          while (code > BEFORE_A) code = codes[++at];
          typeStart = first;
          typeEnd = at;
        } else {
          let number = 0;
          if (name === LETTER_R) {
            for (column = 0; code > BEFORE_A && code <= BEFORE_A + 26; code = codes[++at]) {
              column = (column * 26 + code - BEFORE_A) | 0;
            }
            if (--column < 0 || at - first > 3) return start;
          }
          const digitsStart = at;
          for (; code >= ZERO && code <= ZERO + 9; code = codes[++at])
            number = (number * 10 + code - ZERO) | 0;
          if (at - digitsStart > 9) return start;
          if (name === LETTER_S) style = number;
          else if (name !== LETTER_R || number !== line) return start;
        }
        if (code !== QUOTE) return start;
        at++;
      }

      const type = typeEnd === typeStart ? LETTER_N : typeEnd === typeStart + 1 ? codes[typeStart] : 0;
      let end = UNKNOWN;
      if (codes[at] === GREATER) {
        if (type === LETTER_N || type === LETTER_S)
          end = this.readNumber(text, codes, at + 1, column, type, style);
        if (end === UNKNOWN) {
          const { content } = this;
          content.lastIndex = at + 1;
          const match = content.exec(text);
          if (!match) return start;
          end = content.lastIndex;
          builder.addElement(line, column, {
            type: text.substring(typeStart, typeEnd) || 'n',
            style,
            hasFormula: match[1] !== undefined,
            value: match[2] && cellText(match[2]),
            inlineText: match[3] && cellText(match[3]),
          });
        }
      } else if (codes[at] === SLASH && codes[at + 1] === GREATER && type === LETTER_N) end = at + 2;
      else return start;
      position.column = column;
      start = end;
    }
  }

  /** Reads `<v>-12.5</v></c>`, and gives its end. */
  private readNumber(
    text: string,
    codes: Uint8Array,
    at: number,
    column: number,
    type: number,
    style: number,
  ): number {
    const skip = this.prefix.length;
    if (codes[at] !== LESS || (skip > 0 && !this.hasPrefix(codes, at + 1))) return UNKNOWN;
    if (codes[at + skip + 1] !== LETTER_V || codes[at + skip + 2] !== GREATER) return UNKNOWN;
    const start = (at += skip + 3);
    const first = codes[at] === MINUS ? ++at : at;
    let digits = 0;
    let point = UNKNOWN;
    for (; ; at++) {
      const code = codes[at];
      if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
      else if (code === POINT && point === UNKNOWN && at > first) point = at;
      else break;
    }
    const cellEnd = at + skip + 4;
    if (at === first || !this.isEndTag(codes, at, LETTER_V) || !this.isEndTag(codes, cellEnd, LETTER_C))
      return UNKNOWN;
    const isExact = at - first <= EXACT_DIGITS;
    const { line } = this.position;
    if (type === LETTER_S) {
      if (point !== UNKNOWN || first !== start) return UNKNOWN;
      this.builder.addSharedText(line, column, digits);
    } else if (isExact) {
      // Both are exact doubles, so one division rounds just as `Number` does.
      const size = point === UNKNOWN ? digits : digits / POWERS_OF_TEN[at - point - 1];
      this.builder.addNumber(line, column, style, first === start ? size : -size);
    } else if (point === UNKNOWN) return UNKNOWN;
    else this.builder.addNumber(line, column, style, Number(text.substring(start, at)));
    return cellEnd + skip + 4;
  }

  private isEndTag(codes: Uint8Array, at: number, letter: number): boolean {
    const skip = this.prefix.length;
    if (codes[at] !== LESS || codes[at + 1] !== SLASH || (skip > 0 && !this.hasPrefix(codes, at + 2)))
      return false;
    return codes[at + skip + 2] === letter && codes[at + skip + 3] === GREATER;
  }

  private hasPrefix(codes: Uint8Array, at: number): boolean {
    const { prefix } = this;
    for (let index = 0; index < prefix.length; index++) if (codes[at + index] !== prefix[index]) return false;
    return true;
  }
}
