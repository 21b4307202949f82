const ENCODER = new TextEncoder();
const FIRST_SIZE = 1 << 12;
/** The most bytes that UTF-8 needs for one unit of a string. */
const BYTES_PER_UNIT = 3;
/** From this length on, the native encoder is worth its call. */
const LONG_TEXT = 64;

/** Gathers XML as UTF-8. Joining strings and encoding them takes several times as long. */
export class XmlBytes {
  length = 0;
  private bytes = new Uint8Array(FIRST_SIZE);
  private view = new DataView(this.bytes.buffer);
  private spare = new Uint8Array(FIRST_SIZE);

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
    if (xml.length < LONG_TEXT) {
      for (let code; index < xml.length && (code = xml.charCodeAt(index)) < 0x80; index++) {
        bytes[start + index] = code;
      }
    }
    this.length = start + index;
    if (index < xml.length) {
      this.length += ENCODER.encodeInto(xml.slice(index), bytes.subarray(this.length)).written;
    }
  }

  addNumber(value: number): void {
    if (value !== (value | 0) || value < 0) return this.add(String(value));
    this.reserve(10);
    let at = this.length + 1;
    for (let power = 10; power <= value; power *= 10) at++;
    this.length = at;
    let rest = value | 0;
    do {
      const tens = (rest / 10) | 0;
      this.bytes[--at] = 0x30 + rest - tens * 10;
      rest = tens;
    } while (rest > 0);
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

/** A piece of ASCII, packed for `XmlBytes`. */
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
