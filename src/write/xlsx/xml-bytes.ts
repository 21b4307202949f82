import { TextEncoder } from '../../platform/bytes';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
// What XML cannot hold or would normalise, and text that only looks like an escape. LibreOffice reads short ones too.
// eslint-disable-next-line no-control-regex
const NEEDS_CODE = /[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\da-f]{4}|x[\da-f]{1,3}_)/gi;

const ENCODER = new TextEncoder();
const INITIAL_SIZE = 1 << 12;
/** The most bytes that UTF-8 needs for one unit of a string. */
const BYTES_PER_UNIT = 3;
/** From this length on, the native encoder is worth its call. */
const MIN_NATIVE_LENGTH = 64;
const MAX_FAST_PLACES = 4;
const MAX_INT32 = 0x7fffffff;
const FIRST_SURROGATE = 0xd800;
const [SPACE, MINUS, POINT, ZERO, UNDERSCORE, X] = [...' -.0_x'].map((character) => character.charCodeAt(0));
/** By ASCII code; empty where none is needed. */
const ENTITIES_BY_CODE = Array.from({ length: 0x80 }, (_, code) =>
  '&<>'.includes(String.fromCharCode(code)) ? escapeXml(String.fromCharCode(code)) : '',
);

/** Text as the content of an element or of an attribute. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** Text with Excel's `_x000D_` for each character that XML would not give back. */
export function escapeControlCodes(text: string): string {
  return text.replace(
    NEEDS_CODE,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}

/** A piece of ASCII, packed into 32-bit words so that it can be copied quickly. */
export class Markup {
  readonly words: number[] = [];
  readonly length: number;

  constructor(ascii: string) {
    this.length = ascii.length;
    for (let start = 0; start < ascii.length; start += 4) {
      let word = 0;
      for (let at = Math.min(start + 4, ascii.length) - 1; at >= start; at--) {
        word = (word << 8) | ascii.charCodeAt(at);
      }
      this.words.push(word);
    }
  }
}

const [TEXT_START, TEXT_END] = [new Markup('<t>'), new Markup('</t>')];

/** Gathers XML as UTF-8. Joining strings and encoding them takes several times as long. */
export class XmlBytes {
  length = 0;
  private bytes = new Uint8Array(INITIAL_SIZE);
  private view = new DataView(this.bytes.buffer);
  private spare = new Uint8Array(INITIAL_SIZE);

  /** Adds markup that is used over and over, four bytes at a time. */
  addMarkup({ words, length }: Markup): void {
    this.reserve(words.length * 4);
    const { view, length: start } = this;
    for (let index = 0; index < words.length; index++) view.setInt32(start + index * 4, words[index], true);
    this.length = start + length;
  }

  /** Adds XML, which has been escaped already. */
  add(xml: string): void {
    this.reserve(xml.length * BYTES_PER_UNIT);
    const { bytes, length: start } = this;
    let index = 0;
    if (xml.length < MIN_NATIVE_LENGTH) {
      for (let code; index < xml.length && (code = xml.charCodeAt(index)) < 0x80; index++) {
        bytes[start + index] = code;
      }
    }
    this.length = start + index;
    if (index < xml.length) {
      this.length += ENCODER.encodeInto(xml.slice(index), bytes.subarray(this.length)).written;
    }
  }

  /** Adds the `<t>` element of any text. */
  addText(text: string): void {
    const start = this.length;
    this.addMarkup(TEXT_START);
    if (this.addSimpleText(text)) return this.addMarkup(TEXT_END);
    this.length = start;
    this.add(`<t xml:space="preserve">${escapeXml(escapeControlCodes(text))}</t>`);
  }

  /** Escapes and encodes in one pass. False for text with an outer space or a rare character. */
  private addSimpleText(text: string): boolean {
    if (text.charCodeAt(0) === SPACE || text.charCodeAt(text.length - 1) === SPACE) return false;
    this.reserve(text.length * '&amp;'.length);
    const { bytes } = this;
    let at = this.length;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) {
        const entity = ENTITIES_BY_CODE[code];
        if (code < SPACE || (code === UNDERSCORE && (text.charCodeAt(index + 1) | 0x20) === X)) return false;
        if (entity === '') bytes[at++] = code;
        else for (let each = 0; each < entity.length; each++) bytes[at++] = entity.charCodeAt(each);
      } else if (code < 0x800) {
        bytes[at++] = 0xc0 | (code >> 6);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else if (code < FIRST_SURROGATE) {
        bytes[at++] = 0xe0 | (code >> 12);
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else return false;
    }
    this.length = at;
    return true;
  }

  /** Adds the digits that read back as `value`. Most numbers have few digits, and need no string. */
  addNumber(value: number): void {
    const size = Math.abs(value);
    for (let places = 0, scale = 1; places <= MAX_FAST_PLACES && size * scale < MAX_INT32; places++) {
      const digits = Math.round(size * scale);
      if (digits / scale === size) return this.addDigits(value < 0, digits | 0, places);
      scale *= 10;
    }
    // `String` would keep each text in the engine's cache, and so fill the old heap.
    this.add(JSON.stringify(value));
  }

  /** Adds a whole number from 0 to 2^31, with a point before its last `places` digits. */
  addDigits(isNegative: boolean, digits: number, places: number): void {
    this.reserve('-2147483647.'.length);
    const { bytes } = this;
    if (isNegative) bytes[this.length++] = MINUS;
    let count = 1;
    for (let power = 10; power <= digits || count <= places; power *= 10) count++;
    let at = (this.length += places > 0 ? count + 1 : count);
    for (let place = 0; place < count; place++) {
      if (place === places && places > 0) bytes[--at] = POINT;
      const tens = (digits / 10) | 0;
      bytes[--at] = ZERO + digits - tens * 10;
      digits = tens;
    }
  }

  /** Gives what has been gathered, and starts anew. The bytes stay as they are until the next `take`. */
  take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.length);
    [this.bytes, this.spare] = [this.spare, this.bytes];
    this.view = new DataView(this.bytes.buffer);
    this.length = 0;
    return taken;
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(this.length + count);
  }

  private grow(size: number): void {
    const larger = new Uint8Array(Math.max(size, this.bytes.length * 2));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
