import { isUtf8, latin1Text, TextDecoder, TextEncoder } from '../../platform/bytes';
import { isCodePage, openCodePage } from '../../platform/code-pages';
import { declaredEncoding } from '../signatures';

/** The first two bytes of UTF-16: a byte-order mark, or a `<`. */
const UTF16_STARTS = new Map([
  [0xfffe, 'utf-16le'],
  [0x3c00, 'utf-16le'],
  [0xfeff, 'utf-16be'],
  [0x003c, 'utf-16be'],
]);

const DECLARATION_SIZE = 100;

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
  /** Decodes bytes of another encoding. It is `null` for UTF-8, and `undefined` until the first two bytes have come. */
  private transcode: ((bytes: Uint8Array) => string) | null | undefined;
  /** The code page that the document declares, while all that has been read is ASCII. */
  private codePage: string | undefined;
  private isAtStart = true;

  /** `errorOf` makes the error for bytes that its encoding does not define. */
  constructor(private readonly errorOf: (cause: unknown) => Error) {}

  /** Takes in more bytes. */
  add(piece: Uint8Array): void {
    this.append(this.transcode ? new TextEncoder().encode(this.transcode(piece)) : piece);
    if (this.transcode !== undefined || this.size < 2) return;
    this.transcode = null;
    const encoding = UTF16_STARTS.get((this.bytes[0] << 8) | this.bytes[1]);
    const decoder = encoding && new TextDecoder(encoding, { fatal: true });
    if (decoder) this.switchTo((bytes) => this.decode(decoder, bytes, true));
  }

  /** The unread bytes as a window, up to the last whole character. */
  peek(): XmlWindow {
    this.followDeclaration();
    const { bytes } = this;
    const end = this.wholeEnd();
    const text = this.decode(this.decoder, bytes.subarray(0, end), false);
    bytes[this.size] = 0;
    if (text.length === this.size) return { text, codes: bytes };
    if (text.length < end) this.codePage = undefined;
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
    this.isAtStart &&= count === 0;
    this.bytes.copyWithin(0, start, this.size);
    this.size -= start;
  }

  /** Programs declare a code page and then write UTF-8, so the declaration counts only for bytes that are not that. */
  private followDeclaration(): void {
    if (this.transcode) return;
    if (this.isAtStart)
      this.codePage = declaredEncoding(
        latin1Text(this.bytes.subarray(0, Math.min(this.size, DECLARATION_SIZE))),
      );
    const { codePage } = this;
    if (
      !codePage ||
      /^utf/i.test(codePage) ||
      isUtf8(this.bytes.subarray(0, this.wholeEnd())) ||
      !isCodePage(codePage)
    )
      return;
    const read = openCodePage(codePage);
    this.switchTo((bytes) => {
      const text = read(bytes, false);
      if (text.includes('\ufffd')) throw this.errorOf(undefined);
      return text;
    });
  }

  private switchTo(transcode: (bytes: Uint8Array) => string): void {
    const unread = this.bytes.slice(0, this.size);
    [this.transcode, this.size] = [transcode, 0];
    this.add(unread);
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
