import { TextDecoder, TextEncoder } from '../../platform/bytes';

/** The first two bytes of UTF-16: a byte-order mark, or a `<`. */
const UTF16_STARTS = new Map([
  [0xfffe, 'utf-16le'],
  [0x3c00, 'utf-16le'],
  [0xfeff, 'utf-16be'],
  [0x003c, 'utf-16be'],
]);

/** A stretch of an XML document, as text and as codes. */
export interface XmlWindow {
  text: string;
  /** One for each character of `text`: its own code if it is ASCII, else one above 127. A 0 follows the last. */
  codes: Uint8Array;
}

/** Turns bytes that are split anywhere into windows, each of which starts with what the last one left unread. */
export class XmlWindows {
  /** How many bytes are unread. */
  size = 0;
  private bytes = new Uint8Array(1 << 10);
  private codes = new Uint8Array(0);
  private readonly decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  /** `null` for UTF-8, and `undefined` until the first two bytes have come. */
  private utf16: InstanceType<typeof TextDecoder> | null | undefined;

  /** `errorOf` makes the error for bytes that are neither UTF-8 nor UTF-16. */
  constructor(private readonly errorOf: (cause: unknown) => Error) {}

  /** Takes in more bytes. */
  add(piece: Uint8Array): void {
    this.append(this.utf16 ? new TextEncoder().encode(this.decode(this.utf16, piece, true)) : piece);
    if (this.utf16 !== undefined || this.size < 2) return;
    const encoding = UTF16_STARTS.get((this.bytes[0] << 8) | this.bytes[1]);
    this.utf16 = encoding ? new TextDecoder(encoding, { fatal: true }) : null;
    if (!this.utf16) return;
    const start = this.bytes.slice(0, this.size);
    this.size = 0;
    this.add(start);
  }

  /** The unread bytes as a window, up to the last whole character. */
  peek(): XmlWindow {
    const { bytes } = this;
    const end = this.wholeEnd();
    const text = this.decode(this.decoder, bytes.subarray(0, end), false);
    bytes[this.size] = 0;
    if (text.length === this.size) return { text, codes: bytes };
    if (this.codes.length < bytes.length) this.codes = new Uint8Array(bytes.length);
    const { codes } = this;
    let count = 0;
    for (let at = 0; at < end; at++) {
      const byte = bytes[at];
      if (byte < 0x80 || byte >= 0xc0) codes[count++] = byte;
      if (byte >= 0xf0) codes[count++] = byte;
    }
    codes[count] = 0;
    return { text, codes };
  }

  /** Drops the first `count` characters of the window that `peek` gave. */
  drop({ text }: XmlWindow, count: number): void {
    const start =
      text.length === this.size
        ? count
        : this.wholeEnd() - new TextEncoder().encode(text.slice(count)).length;
    this.bytes.copyWithin(0, start, this.size);
    this.size -= start;
  }

  private decode(decoder: InstanceType<typeof TextDecoder>, bytes: Uint8Array, stream: boolean): string {
    try {
      return decoder.decode(bytes, { stream });
    } catch (cause) {
      throw this.errorOf(cause);
    }
  }

  /** Leaves out a last character beyond ASCII, whose bytes may not all have come. */
  private wholeEnd(): number {
    for (let at = this.size - 1; at >= Math.max(this.size - 4, 0) && this.bytes[at] >= 0x80; at--) {
      if (this.bytes[at] >= 0xc0) return at;
    }
    return this.size;
  }

  private append(piece: Uint8Array): void {
    const size = this.size + piece.length;
    if (size >= this.bytes.length) {
      const grown = new Uint8Array(Math.ceil(size * 1.5));
      grown.set(this.bytes.subarray(0, this.size));
      this.bytes = grown;
    }
    this.bytes.set(piece, this.size);
    this.size = size;
  }
}
