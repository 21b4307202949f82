import { detectorAtHand, fetchDetector } from '../../platform/detector';
import { ByteHead } from '../sniff/byte-head';
import { byteOrderMark, unmarkedUtf16 } from '../sniff/encoding-signs';
import { AutoDecoder } from './auto-decoder';
import { createDecoder } from './create-decoder';
import { unicodeName } from './encoding-names';
import type { Decoder, DecodingFault, EncodingGuess } from './decoder';
import { DiagnosingDecoder } from './diagnosing-decoder';
import { FallbackDecoder } from './fallback-decoder';
import type { HeaderSearch } from './header-probe';

/** Decodes a whole input from its first byte. A byte-order mark outranks the options, and is dropped. */
export class TextDecoding implements Decoder {
  private readonly start = new ByteHead();
  private decoder: Decoder | undefined;

  constructor(
    private readonly options: { encoding?: string; fallbackEncoding?: string },
    /** Lets `'auto'` tell the code page from the schema's headers. */
    private readonly newHeaderSearch?: () => HeaderSearch,
  ) {}

  get encoding(): string {
    return this.decoder?.encoding ?? 'utf-8';
  }

  get fault(): DecodingFault | undefined {
    return this.decoder?.fault;
  }

  get guess(): EncodingGuess | undefined {
    return this.decoder?.guess;
  }

  write(bytes: Uint8Array, isLast: boolean): string {
    return this.writeUpToGuess(bytes, isLast) + this.guessedText();
  }

  /** The same for a caller that can wait, as it must in a browser for the detector. */
  *writeWaiting(bytes: Uint8Array, isLast: boolean): Generator<Promise<void>, string> {
    const text = this.writeUpToGuess(bytes, isLast);
    if (this.decoder?.resume && !detectorAtHand()) yield fetchDetector();
    return text + this.guessedText();
  }

  private guessedText(): string {
    return this.decoder?.resume?.(detectorAtHand()) ?? '';
  }

  private writeUpToGuess(bytes: Uint8Array, isLast: boolean): string {
    if (this.decoder) return this.decoder.write(bytes, isLast);
    const start = this.start.add(bytes, isLast);
    if (!start) return '';
    const marked = byteOrderMark(start.head);
    this.decoder = marked ? createDecoder(marked.encoding) : this.unmarkedDecoder(start.head);
    return this.decoder.write(start.bytes.subarray(marked?.mark.length), isLast);
  }

  private unmarkedDecoder(head: Uint8Array): Decoder {
    const { encoding, fallbackEncoding } = this.options;
    const name =
      encoding === undefined || encoding === 'auto' ? undefined : (unicodeName(encoding) ?? encoding);
    const utf16 = name === undefined || name === 'utf-16' ? unmarkedUtf16(head) : undefined;
    const chosen = utf16 ?? name ?? 'utf-8';
    if (chosen !== 'utf-8') return createDecoder(chosen);
    if (encoding === 'auto') return new AutoDecoder(fallbackEncoding, this.newHeaderSearch);
    return fallbackEncoding ? new FallbackDecoder(fallbackEncoding) : new DiagnosingDecoder();
  }
}
