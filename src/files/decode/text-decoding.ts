import { ByteHead } from '../sniff/byte-head';
import { byteOrderMark, unmarkedUtf16 } from '../sniff/encoding-signs';
import { createDecoder, unicodeName } from './create-decoder';
import type { Decoder, DecodingFault } from './decoder';
import { FallbackDecoder } from './fallback-decoder';

/** Decodes a whole input from its first byte. A byte-order mark outranks the options, and is dropped. */
export class TextDecoding implements Decoder {
  private readonly start = new ByteHead();
  private decoder: Decoder | undefined;

  constructor(private readonly options: { encoding?: string; fallbackEncoding?: string }) {}

  get encoding(): string {
    return this.decoder?.encoding ?? 'utf-8';
  }

  get fault(): DecodingFault | undefined {
    return this.decoder?.fault;
  }

  write(bytes: Buffer, isLast: boolean): string {
    if (this.decoder) return this.decoder.write(bytes, isLast);
    const start = this.start.add(bytes, isLast);
    if (!start) return '';
    const marked = byteOrderMark(start.head);
    this.decoder = marked ? createDecoder(marked.encoding) : this.unmarkedDecoder(start.head);
    return this.decoder.write(start.bytes.subarray(marked?.mark.length), isLast);
  }

  private unmarkedDecoder(head: Buffer): Decoder {
    const { encoding, fallbackEncoding } = this.options;
    const name = encoding && (unicodeName(encoding) ?? encoding);
    const utf16 = name === undefined || name === 'utf-16' ? unmarkedUtf16(head) : undefined;
    const chosen = utf16 ?? name ?? 'utf-8';
    return chosen === 'utf-8' && fallbackEncoding
      ? new FallbackDecoder(fallbackEncoding)
      : createDecoder(chosen);
  }
}
