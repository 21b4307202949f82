import { fastPaths } from '../../fast-paths';
import { shown } from '../../printable';
import { damaged } from '../faults';
import type { Task } from '../task';
import type { UnpackBudget } from '../unpack-budget';
import { type XmlWindow, XmlWindows } from './xml-window';
import type { PartUse, ZipArchive } from './zip-archive';
import type { ZipEntry } from './zip-directory';

const NAME = /[^\s/<>"'=]+/y;
const ATTRIBUTE = /\s*([^\s/<>"'=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
const START_TAG_END = /\s*\/?>/y;
const END_TAG = /<\/([^\s<>]+)\s*>/y;
// A document type that declares anything could change what the text means, and the formats of workbooks forbid it.
const DOCUMENT_TYPE = /<!DOCTYPE[^"'[>]*(?:(?:"[^"]*"|'[^']*')[^"'[>]*){0,100}(?:\[\s*\]\s*)?>/y;
const CDATA_START = '<![CDATA[';
const [SLASH, BANG, QUESTION_MARK] = [0x2f, 0x21, 0x3f];
const MAX_TAG_SIZE = 1 << 24;
const MAX_DEPTH = 1000;
/** With a skimmer, the end of a window is left for the next scan, so that it seldom cuts an element in two. */
const SKIM_MARGIN = 1 << 12;
const UNFINISHED = -1;

const NAMED = [
  ['&amp;', '&'],
  ['&lt;', '<'],
  ['&gt;', '>'],
  ['&quot;', '"'],
  ['&apos;', "'"],
];
const NUMBERED = /&#(x[\da-fA-F]+|\d+);/y;

export type XmlAttributes = Map<string, string>;

/** Gets the content of a document. Names have their prefixes. */
export interface XmlHandler {
  /** Returning `false` skips the element's content and its end tag. */
  open(name: string, attributes: XmlAttributes): boolean | void;
  close?(name: string): void;
  /** Whether `text` is to be called for what comes next. */
  readonly wantsText?: boolean;
  text?(text: string): void;
  /**
   * The fast path: reads as many elements from `at` on as it can, and gives the position where it stopped. If that
   * is inside an element, it adds the element's name to `openNames`.
   */
  skim?(window: XmlWindow, at: number, openNames: string[]): number;
  /** Set once the rest of the document is not needed. */
  readonly isDone?: boolean;
  /** A part with no element and no text is not damaged. */
  readonly mayBeEmpty?: boolean;
}

/** Hands a whole part of an archive to a handler. False if the handler was done before the end. */
export function* scanPart(
  archive: ZipArchive,
  entry: ZipEntry,
  use: PartUse,
  handler: XmlHandler,
): Task<boolean> {
  const scanner = new XmlScanner(entry.name, handler, archive.budget);
  const isWhole = yield* archive.unpack<never>(entry, use, (piece) => {
    scanner.write(piece);
    return !handler.isDone;
  });
  if (isWhole) scanner.end();
  return isWhole;
}

/** Reads XML that arrives in pieces. It throws unless the elements are properly nested and closed. */
export class XmlScanner {
  private readonly windows = new XmlWindows((cause) => this.error('is not UTF-8', cause));
  private readonly openNames: string[] = [];
  private hasRoot = false;
  private hasTextAtStart = false;
  /** The depth of the element that is being skipped. */
  private skippedDepth = Infinity;
  /** An unfinished token is scanned again only once its window has doubled, which keeps its cost linear. */
  private nextTry = 0;

  constructor(
    private readonly partName: string,
    private readonly handler: XmlHandler,
    private readonly budget: UnpackBudget,
  ) {}

  write(piece: Uint8Array): void {
    this.windows.add(piece);
    if (this.windows.size >= this.nextTry) this.scan(false);
  }

  end(): void {
    this.scan(true);
    if (!this.hasRoot && (this.hasTextAtStart || !this.handler.mayBeEmpty)) throw this.error('is not XML');
    if (this.openNames.length > 0) throw this.error('is cut short');
  }

  private scan(isLast: boolean): void {
    const { handler, windows } = this;
    const window = windows.peek();
    const { text } = window;
    const skim = fastPaths.enabled ? handler.skim?.bind(handler) : undefined;
    const end = isLast || !skim ? text.length : text.length - SKIM_MARGIN;
    let at = 0;
    while (at < end) {
      if (skim && this.skippedDepth === Infinity) at = skim(window, at, this.openNames);
      if (at >= end) break;
      const next = text[at] === '<' ? this.readMarkup(text, at) : this.readText(text, at);
      if (next !== UNFINISHED) at = next;
      else if (isLast) throw this.error(text.includes('>', at) ? 'is not well-formed XML' : 'is cut short');
      else break;
    }
    windows.drop(window, at);
    if (windows.size > MAX_TAG_SIZE) {
      if (/^<(?!!--|!\[)/.test(text.slice(at, at + 4))) throw this.error('is not well-formed XML');
      this.budget.checkRoomFor(windows.size);
    }
    this.nextTry = windows.size * 2;
  }

  private get wantsText(): boolean {
    return this.handler.wantsText === true && this.skippedDepth === Infinity;
  }

  private readText(text: string, at: number): number {
    const end = text.indexOf('<', at);
    if (!this.hasRoot) this.hasTextAtStart ||= text.slice(at, end < 0 ? undefined : end).trim() !== '';
    if (!this.wantsText) return end < 0 ? text.length : end;
    if (end >= 0) this.handler.text?.(unescapeXml(text.slice(at, end)));
    return end;
  }

  private readMarkup(text: string, at: number): number {
    const second = text.charCodeAt(at + 1);
    if (second === SLASH) return this.readEndTag(text, at);
    if (second === QUESTION_MARK) return after(text, '?>', at + 2);
    if (second !== BANG) return this.readStartTag(text, at);
    if (text.startsWith('<!--', at)) return after(text, '-->', at + 4);
    if (!text.startsWith(CDATA_START, at)) return endOf(DOCUMENT_TYPE, text, at);
    const end = after(text, ']]>', at);
    if (end !== UNFINISHED && this.wantsText) {
      this.handler.text?.(withLineFeeds(text.slice(at + CDATA_START.length, end - ']]>'.length)));
    }
    return end;
  }

  private readStartTag(text: string, start: number): number {
    let at = endOf(NAME, text, start + 1);
    if (at === UNFINISHED) return at;
    const name = text.slice(start + 1, at);
    const attributes: XmlAttributes = new Map();
    ATTRIBUTE.lastIndex = at;
    for (let match; (match = ATTRIBUTE.exec(text)); at = ATTRIBUTE.lastIndex) {
      attributes.set(match[1], unescapeXml(match[2] ?? match[3]));
    }
    const end = endOf(START_TAG_END, text, at);
    if (end === UNFINISHED) return end;

    const depth = this.openNames.push(name);
    if ((depth === 1 && this.hasRoot) || depth > MAX_DEPTH) throw this.error('is not well-formed XML');
    this.hasRoot = true;
    if (depth < this.skippedDepth && this.handler.open(name, attributes) === false) this.skippedDepth = depth;
    if (text.charCodeAt(end - 2) === SLASH) this.close(name);
    return end;
  }

  private readEndTag(text: string, at: number): number {
    END_TAG.lastIndex = at;
    const match = END_TAG.exec(text);
    if (!match) return UNFINISHED;
    this.close(match[1]);
    return at + match[0].length;
  }

  private close(name: string): void {
    const depth = this.openNames.length;
    if (this.openNames.pop() !== name) throw this.error('is not well-formed XML');
    if (depth < this.skippedDepth) this.handler.close?.(name);
    else if (depth === this.skippedDepth) this.skippedDepth = Infinity;
  }

  private error(what: string, cause?: unknown): Error {
    return damaged(`its part ${shown(this.partName)} ${what}`, cause);
  }
}

function after(text: string, mark: string, from: number): number {
  const at = text.indexOf(mark, from);
  return at < 0 ? UNFINISHED : at + mark.length;
}

function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : UNFINISHED;
}

/** XML text with its references, such as `&amp;` and `&#10;`, resolved, and its line ends as LF. */
export function unescapeXml(raw: string): string {
  const text = withLineFeeds(raw);
  let [plain, done] = ['', 0];
  for (let at = text.indexOf('&'); at >= 0; at = text.indexOf('&', done)) {
    const reference = referenceAt(text, at);
    plain += text.slice(done, at) + reference[1];
    done = at + reference[0].length;
  }
  return plain + text.slice(done);
}

/** The reference that starts here, and its character. An `&` that starts no reference is literal. */
function referenceAt(text: string, at: number): string[] {
  for (const named of NAMED) if (text.startsWith(named[0], at)) return named;
  NUMBERED.lastIndex = at;
  const match = NUMBERED.exec(text);
  const code = match ? Number(`0${match[1]}`) : NaN;
  return match && code <= 0x10ffff ? [match[0], String.fromCodePoint(code)] : ['&', '&'];
}

/** Turns CRLF into LF. A lone CR is kept, since the libraries that write one mean it. */
export function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replaceAll('\r\n', '\n') : text;
}

/** A name without its namespace prefix. */
export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Whether a namespace prefix, such as `x:`, can be part of a skimmer's regular expression as it is. */
export function isSkimmablePrefix(prefix: string): boolean {
  return /^(\w{1,100}:)?$/.test(prefix);
}
