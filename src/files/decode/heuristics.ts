import { concatBytes, isAscii, latin1Text, utf8Bytes } from '../../platform/bytes';
import { loadDetector } from '../../platform/libraries';
import { awaited, type Task } from '../../workbook/task';
import { Utf8Decoder, withoutUnfinishedCharacter } from './decoders';
import { isClearlyUtf8, isMostlyUtf8, seemsUtf8 } from './encoding-signs';
import { rankCodePages } from './rank-code-pages';

/** The verdict that some candidates are ruled out, so that more bytes are undisputed. */
export const NARROWED = Symbol('narrowed');

const MAX_FALLBACK_SAMPLE = 1024 * 1024;
/** A stream that stalls holds the error back, so the diagnosis asks for little. */
const [MAX_DIAGNOSIS_SAMPLE, DIAGNOSIS_LINES] = [4096, 20];
/** How many characters before the bad bytes join the sample of a diagnosis. */
const CONTEXT_LENGTH = 1024;
const [LF, CR] = [0x0a, 0x0d];

/** Settles the encoding of a text whose head leaves it open. `InputDecoder` holds the bytes. */
export interface EncodingHeuristic {
  /** An encoding that fits all the bytes that were passed. */
  readonly encoding: string;
  /** Decodes the bytes up to the first disputed one, with which `rest` starts. */
  pass(bytes: Uint8Array, isLast: boolean): PassedBytes;
  /** `held` has every byte from the disputed one on. The result is `undefined` while more are needed. */
  judge(held: Uint8Array, isLast: boolean, canWait: boolean): Task<EncodingVerdict | undefined>;
}

/** Bytes, split at the first disputed one. */
export interface PassedBytes {
  undisputed: string;
  rest: Uint8Array;
}

/** What a heuristic makes of the held bytes. */
export type EncodingVerdict = EncodingChoice | typeof NARROWED;

/** The encoding in which to decode the held bytes and all later ones. */
export interface EncodingChoice {
  readonly encoding: string;
  readonly guess?: EncodingGuess;
  /** The code page to suggest when decoding then fails. */
  readonly likelyEncoding?: string;
}

/** An encoding that nothing proves. */
export interface EncodingGuess {
  encoding: string;
  /** Matches a character that depends on the guess. */
  uncertain: RegExp;
}

/** The default: text must be UTF-8. If it is not, a few more lines are read, so that the error can name its code page. */
export class Utf8Heuristic implements EncodingHeuristic {
  readonly encoding = 'utf-8';
  private readonly decoder = new Utf8Decoder();
  private readonly sample = new LineSample(MAX_DIAGNOSIS_SAMPLE);
  private lines = 0;
  /** The end of the text that was passed. */
  private context = '';
  /** By how much the passed bytes outnumber their characters. */
  private extraBytes = 0;

  pass(bytes: Uint8Array, isLast: boolean): PassedBytes {
    const text = this.decoder.write(bytes, isLast);
    const rest = this.decoder.unread;
    this.context = (text.length < CONTEXT_LENGTH ? this.context + text : text).slice(-CONTEXT_LENGTH);
    this.extraBytes += bytes.length - rest.length - text.length;
    return { undisputed: text, rest };
  }

  *judge(held: Uint8Array, isLast: boolean, canWait: boolean): Task<EncodingVerdict | undefined> {
    const { encoding } = this;
    for (const line of this.sample.grow(held, isLast)) {
      if (line.length > 1 && ++this.lines === DIAGNOSIS_LINES) break;
    }
    if (!isLast && !this.sample.isFull && this.lines < DIAGNOSIS_LINES) return undefined;

    const context = utf8Bytes(this.context);
    const sample = concatBytes([context, this.sample.bytes]);
    const hadEarlierUtf8 = this.extraBytes > context.length - this.context.length;
    if (hadEarlierUtf8 || isClearlyUtf8(context) || seemsUtf8(sample)) return { encoding };
    const detector = yield* awaited(loadDetector(canWait));
    return { encoding, likelyEncoding: detector && rankCodePages(detector, sample)[0]?.encoding };
  }
}

/** For `fallbackEncoding`: UTF-8 or that encoding. They agree on ASCII, and the bytes after it decide once for all. */
export class FallbackHeuristic implements EncodingHeuristic {
  readonly encoding = 'utf-8';

  constructor(private readonly fallback: string) {}

  pass(bytes: Uint8Array): PassedBytes {
    const end = isAscii(bytes) ? bytes.length : bytes.findIndex((byte) => byte >= 0x80);
    return { undisputed: latin1Text(bytes.subarray(0, end)), rest: bytes.subarray(end) };
  }

  // eslint-disable-next-line require-yield -- it needs no detector
  *judge(held: Uint8Array, isLast: boolean): Task<EncodingVerdict | undefined> {
    const isFull = held.length >= MAX_FALLBACK_SAMPLE;
    if (!isFull && !isLast) return undefined;
    const sample = isFull ? withoutUnfinishedCharacter(held.subarray(0, MAX_FALLBACK_SAMPLE)) : held;
    return { encoding: isMostlyUtf8(sample) ? 'utf-8' : this.fallback };
  }
}

/** A sample of held bytes that grows by whole lines, so that no verdict depends on where chunks split. */
export class LineSample {
  /** The lines so far. */
  bytes: Uint8Array = new Uint8Array(0);
  private searched = 0;

  constructor(private readonly maxSize: number) {}

  get isFull(): boolean {
    return this.bytes.length === this.maxSize;
  }

  /** Takes in each new line of `held`, and gives it with its line end. */
  *grow(held: Uint8Array, isLast: boolean): Generator<Uint8Array> {
    const end = Math.min(held.length, this.maxSize);
    while (this.searched < end) {
      const byte = held[this.searched++];
      if (byte === LF || byte === CR) yield this.take(held, this.searched);
    }
    if (this.bytes.length < end && (isLast || end === this.maxSize)) yield this.take(held, end);
  }

  private take(held: Uint8Array, end: number): Uint8Array {
    const line = held.subarray(this.bytes.length, end);
    this.bytes = held.subarray(0, end);
    return line;
  }
}
