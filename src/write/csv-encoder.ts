import { hasManyControlCodes, headOf, unmarkedUtf16 } from '../files/decode/encoding-signs';
import { PrefixBuffer } from '../files/prefix-buffer';
import { binaryKind, isFence, markupKind } from '../files/sniff/detect-content';
import type { Fault } from '../messages/english';
import { utf8Bytes } from '../platform/bytes';
import { openCodePage } from '../platform/code-pages';
import { looksLikeWorkbook } from '../workbook/signatures';
import type { Sink } from './destination';
import { createLineWriter } from './line-writer';
import { type CheckedCell, type RowEncoder, unwritableRow } from './writable-cells';
import type { WriteSettings } from './write-options';

const NOT_ASCII = /[^\t-~]/;
const BOM = '\ufeff';
/** A cell with any of these is quoted, so that a reader detects the right separator. */
const SNIFFED_SEPARATORS = ',;\t|';
// Readers take this for a declaration, quoted or not.
const SEPARATOR_LINE = /^"?sep=[^\r\n"]"?[,;\t| ]*[\r\n]/i;
/** How a line starts that a reader may take for Markdown, HTML or the like. */
const MAY_LOOK_FOREIGN = /^\s*[`~<{M]/;

/** A first line that may be that of a page or of JSON. */
const MAY_OPEN_DOCUMENT = /<[a-z!]|^\s*\[\s*(?:[[\]\d-]|$)/i;

type LineWriter = (cells: ArrayLike<unknown>) => string;

/** Writes CSV that `readRows` gives back cell for cell, whatever the first cells happen to look like. */
export class CsvEncoder implements RowEncoder {
  private readonly writeLine: LineWriter;
  private readonly writeQuoted: LineWriter;
  /** Holds back the first bytes, since text that starts like a binary file needs a byte-order mark. */
  private prefix: PrefixBuffer | undefined = new PrefixBuffer();
  private heldText = '';
  /** The characters beyond ASCII that the code page has been seen to have. */
  private readonly encodable = new Set<string>();

  constructor(
    private readonly sink: Sink,
    private readonly settings: WriteSettings,
  ) {
    const style = { ...settings, quoteEmpty: false, alsoQuote: SNIFFED_SEPARATORS };
    this.writeLine = createLineWriter(style, cellText);
    this.writeQuoted = createLineWriter({ ...style, forceQuotes: new Set([0]) }, cellText);
  }

  add(cells: readonly CheckedCell[], line: number): Promise<void> | undefined {
    const { colSep, rowSep } = this.settings;
    let text = this.writeLine(cells);
    if (this.settings.codePage && NOT_ASCII.test(text)) this.checkEncodable(cells, line);
    if (text === rowSep || looksForeign(text, line)) text = this.writeQuoted(cells);
    if (line === 1 && SEPARATOR_LINE.test(text)) text = `sep=${colSep[0]}${rowSep}${text}`;
    return this.sink.write(this.prefix ? this.holdOrRelease(this.prefix, text, false) : text);
  }

  end(): Promise<void> | undefined {
    return this.sink.write(this.prefix ? this.holdOrRelease(this.prefix, '', true) : '');
  }

  private checkEncodable(cells: readonly CheckedCell[], line: number): void {
    const {
      encodable,
      settings: { encoding, encode },
    } = this;
    const faultIn = (value: unknown): Fault | undefined => {
      if (typeof value !== 'string' || !NOT_ASCII.test(value)) return undefined;
      for (const character of value) {
        if (encodable.has(character)) continue;
        if (encode && openCodePage(encoding)(encode(character), true) === character) encodable.add(character);
        else return { kind: 'unencodable-character', params: { value, character, encoding } };
      }
      return undefined;
    };
    if (cells.some(faultIn)) throw unwritableRow(cells, line, faultIn);
  }

  private holdOrRelease(prefix: PrefixBuffer, text: string, isLast: boolean): string {
    this.heldText += text;
    const head = headOf(prefix.add(utf8Bytes(text)), isLast);
    if (!head) return '';
    this.prefix = undefined;

    const looksBinary =
      looksLikeWorkbook(head) || binaryKind(head) || hasManyControlCodes(head) || unmarkedUtf16(head);
    return (this.settings.bom || (looksBinary && !this.settings.codePage) ? BOM : '') + this.heldText;
  }
}

function looksForeign(line: string, number: number): boolean {
  if (number <= 2 && (number === 1 ? MAY_OPEN_DOCUMENT : /^\s*<[a-z]/i).test(line)) return true;
  return MAY_LOOK_FOREIGN.test(line) && (isFence(line.trim()) || markupKind(line.trim()) !== undefined);
}

function cellText(value: unknown): string {
  if (typeof value === 'object') return (value as Date).toISOString();
  if (typeof value !== 'number') return (value as bigint | boolean).toString();
  // Plain digits beyond 2^53 would claim an exactness that the number lacks.
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  // `toString` gives the same, and keeps each text in a cache that makes work for the collector.
  return JSON.stringify(value);
}
