import { isSkimmablePrefix, localName, unescapeXml, type XmlHandler } from '../container/xml-scanner';
import type { XmlWindow } from '../container/xml-window';
import { damaged } from '../faults';

/** Shared strings are listed as they first occur, so those that repeat often come early. */
const CACHED_STRINGS = 1 << 13;

const ESCAPED_CODE = /_x([\da-fA-F]{4})_/g;
const MAY_BE_ESCAPED = /[&\r_]/;

const PAGE_BITS = 10;
const PAGE_SIZE = 1 << PAGE_BITS;

/** Reads the part that lists the texts which cells refer to by number. */
export class SharedStrings implements XmlHandler {
  readonly mayBeEmpty = true;
  readonly texts = new TextList(CACHED_STRINGS);
  private item: TextElement | undefined;
  /** How a string without runs starts and ends, under the part's namespace prefix. */
  private plain: { start: RegExp; end: string } | undefined;

  /** It is done once it has `wanted` texts. */
  constructor(private readonly wanted: number) {}

  get isDone(): boolean {
    return this.texts.count >= this.wanted;
  }

  get wantsText(): boolean {
    return this.item !== undefined;
  }

  open(name: string): boolean {
    const local = localName(name);
    if (this.item && local === 'si') throw damaged('a shared text stands inside another');
    if (this.item) this.item.open(local);
    else if (local === 'si') this.item = new TextElement();
    else if (local === 'sst') this.learnPrefix(name.slice(0, -local.length));
    return !isOutsideValues(local);
  }

  text(text: string): void {
    this.item?.text(text);
  }

  close(name: string): void {
    const local = localName(name);
    this.item?.close();
    if (this.item && local === 'si') {
      this.texts.add(this.item.value);
      this.item = undefined;
    } else if (local === 'sst') this.plain = undefined;
  }

  skim({ text }: XmlWindow, at: number): number {
    if (!this.plain || this.item) return at;
    const { start, end } = this.plain;
    for (;;) {
      start.lastIndex = at;
      if (!start.test(text)) return at;
      const textEnd = text.indexOf('<', start.lastIndex);
      if (textEnd < 0 || !text.startsWith(end, textEnd)) return at;
      this.texts.add(cellText(text.substring(start.lastIndex, textEnd)));
      at = textEnd + end.length;
    }
  }

  private learnPrefix(prefix: string): void {
    if (!isSkimmablePrefix(prefix)) return;
    const start = new RegExp(`<${prefix}si><${prefix}t(?: xml:space="preserve")?>`, 'y');
    this.plain = { start, end: `</${prefix}t></${prefix}si>` };
  }
}

/** Gathers the text of a value, or of the runs of a string. It throws at any markup that would lose text. */
export class TextElement {
  value = '';
  private run: string | undefined;

  open(localName: string): void {
    if (this.run !== undefined) throw damaged('a tag stands inside the text of a cell');
    if (localName === 't' || localName === 'v') this.run = '';
  }

  text(text: string): void {
    if (this.run !== undefined) this.run += text;
    else if (text.trim() !== '') throw damaged('the text of a cell stands outside its tag');
  }

  close(): void {
    this.value += unescapeCodes(this.run ?? '');
    this.run = undefined;
  }
}

/** Resolves escapes such as `_x000D_`, by which xlsx spells the characters that XML cannot hold. */
export function unescapeCodes(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(ESCAPED_CODE, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** The text of a cell or a shared string, from its raw XML. */
export function cellText(raw: string): string {
  return MAY_BE_ESCAPED.test(raw) ? unescapeCodes(unescapeXml(raw)) : raw;
}

/** Whether an element's content is no part of any value: a phonetic guide, or an extension and its alternative. */
export function isOutsideValues(localName: string): boolean {
  return localName === 'rPh' || localName === 'extLst' || localName === 'Choice';
}

/**
 * A long list of texts. Each full page of them is joined into one, so that millions cost the garbage collector
 * little, and none keeps alive the XML that it was cut from.
 */
export class TextList {
  count = 0;
  /** The length of the longest. */
  longest = 0;
  private readonly pages: string[] = [];
  private readonly bounds: Int32Array[] = [];
  private open: string[] = [];
  private readonly cache: (string | undefined)[];

  /** The first `cacheSize` texts are cut out only once. */
  constructor(cacheSize = 0) {
    this.cache = new Array<string | undefined>(cacheSize).fill(undefined);
  }

  /** Adds a text, and gives its index. */
  add(text: string): number {
    if (text.length > this.longest) this.longest = text.length;
    if (this.open.push(text) === PAGE_SIZE) this.seal();
    return this.count++;
  }

  /** Joins the last page. Call it after the last `add`, and before the first `at`. */
  seal(): this {
    const { open } = this;
    const bounds = new Int32Array(open.length + 1);
    for (let at = 0; at < open.length; at++) bounds[at + 1] = bounds[at] + open[at].length;
    this.pages.push(open.join(''));
    this.bounds.push(bounds);
    this.open = [];
    return this;
  }

  at(index: number): string {
    return index < this.cache.length ? (this.cache[index] ??= this.cutOut(index)) : this.cutOut(index);
  }

  private cutOut(index: number): string {
    const bounds = this.bounds[index >> PAGE_BITS];
    const place = index & (PAGE_SIZE - 1);
    return this.pages[index >> PAGE_BITS].substring(bounds[place], bounds[place + 1]);
  }
}
