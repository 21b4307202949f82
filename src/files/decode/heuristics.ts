import { sourceError } from '../../errors';
import { concatBytes, isAscii, latin1Text, utf8Bytes } from '../../platform/bytes';
import { awaited, type Task } from '../../workbook/task';
import { CodePageDecoder, Utf8Decoder, withoutUnfinishedCharacter } from './decoders';
import { isClearlyUtf8, isMostlyUtf8, seemsUtf8 } from './encoding-signs';
import { CODE_PAGES } from './guessable-code-pages';
import { loadDetector } from './load-detector';

/** The verdict that some candidates are ruled out, so that more bytes are undisputed. */
export const NARROWED = Symbol('narrowed');

const MAX_FALLBACK_SAMPLE = 1024 * 1024;
/** A stream that stalls holds the error back, so the diagnosis asks for little. */
const [MAX_DIAGNOSIS_SAMPLE, DIAGNOSIS_LINES] = [4096, 20];
/** How many characters before the bad bytes join the sample of a diagnosis. */
const CONTEXT_LENGTH = 1024;
const [LF, CR] = [0x0a, 0x0d];

const MAX_SAMPLE = 1024 * 1024;
/** This many lines with a disputed byte are enough for a guess. */
const ENOUGH_LINES = 50;
/** How far into a file the header is looked for. */
const MAX_HEADER_OFFSET = 1 << 16;
/** How many bytes before the disputed one join the sample, since its word starts there. */
const CONTEXT_SIZE = 32;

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
interface PassedBytes {
  undisputed: string;
  rest: Uint8Array;
}

/** What a heuristic makes of the held bytes. */
type EncodingVerdict = EncodingChoice | typeof NARROWED;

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
    return { encoding, likelyEncoding: detector?.rankCodePages(sample)[0]?.encoding };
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
class LineSample {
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

/**
 * For `encoding: 'auto'`. At first only ASCII is undisputed. Lines are then sampled until they prove to be UTF-8, show
 * the schema's header, or are enough for a guess. A header may fit several code pages, as `Größe` does, and the same
 * then starts again among those.
 */
export class AutoHeuristic implements EncodingHeuristic {
  /** The code pages under which the header was found. */
  private fitting: string[] | undefined;
  /** The character of each byte outside ASCII on which all of `fitting` agree. */
  private readonly agreed = new Map<number, string>();
  private sample = new LineSample(MAX_SAMPLE);
  private disputedLines = 0;
  /** The text that was passed, as far as the header can be in it. */
  private start = '';
  private context: Uint8Array = new Uint8Array(0);
  private probe: HeaderProbe | undefined;

  constructor(
    private readonly fallback: string | undefined,
    /** `undefined` if the schema names no headers, and once the search is over. */
    private newHeaderSearch: (() => TextHeaderSearch) | undefined,
  ) {}

  get encoding(): string {
    return this.fitting?.[0] ?? 'utf-8';
  }

  pass(bytes: Uint8Array): PassedBytes {
    const disputed = isAscii(bytes) ? -1 : bytes.findIndex((byte) => this.isDisputed(byte));
    const agreed = disputed < 0 ? bytes : bytes.subarray(0, disputed);
    const text = this.fitting ? new CodePageDecoder(this.encoding).write(agreed, true) : latin1Text(agreed);
    if (this.start.length < MAX_HEADER_OFFSET) this.start += text;
    this.context = concatBytes([this.context, agreed.subarray(-CONTEXT_SIZE)]).subarray(-CONTEXT_SIZE);
    return { undisputed: text, rest: bytes.subarray(agreed.length) };
  }

  *judge(held: Uint8Array, isLast: boolean, canWait: boolean): Task<EncodingVerdict | undefined> {
    for (const line of this.sample.grow(held, isLast)) {
      const isDisputed = line.some((byte) => this.isDisputed(byte));
      if (isDisputed) this.disputedLines++;
      if (!this.fitting && isDisputed && isClearlyUtf8(this.sampleInContext())) return { encoding: 'utf-8' };
      const fitting = this.probeHeader(line);
      if (fitting) return this.narrow(fitting);
      if (this.disputedLines === ENOUGH_LINES) return yield* this.conclude(canWait);
    }
    if (!isLast && !this.sample.isFull) return undefined;
    const fitting = this.probeHeader(undefined);
    return fitting ? this.narrow(fitting) : yield* this.conclude(canWait);
  }

  private isDisputed(byte: number): boolean {
    return byte >= 0x80 && !this.agreed.has(byte);
  }

  private sampleInContext(): Uint8Array {
    return concatBytes([this.context, this.sample.bytes]);
  }

  /** The code pages under which this line completes the header, if any. Given no line, it ends the search. */
  private probeHeader(line: Uint8Array | undefined): string[] | undefined {
    if (!this.newHeaderSearch || this.start.length + this.sample.bytes.length > MAX_HEADER_OFFSET)
      return undefined;
    let bytes = line ?? new Uint8Array(0);
    if (!this.probe) {
      bytes = concatBytes([utf8Bytes(this.start), bytes]);
      const candidates = this.fallback ? [this.fallback, ...CODE_PAGES] : CODE_PAGES;
      this.probe = new HeaderProbe(candidates, this.newHeaderSearch);
    }
    const fitting = this.probe.add(bytes, !line);
    if (fitting) this.newHeaderSearch = this.probe = undefined;
    return fitting?.length ? fitting : undefined;
  }

  private narrow(fitting: string[]): EncodingVerdict {
    if (fitting.length === 1 || fitting[0] === this.fallback) return { encoding: fitting[0] };
    this.fitting = fitting;
    for (let byte = 0x80; byte <= 0xff; byte++) {
      const [first, ...others] = fitting.map((name) =>
        new CodePageDecoder(name).write(Uint8Array.of(byte), true),
      );
      if (first !== '' && others.every((other) => other === first)) this.agreed.set(byte, first);
    }
    this.sample = new LineSample(MAX_SAMPLE);
    this.disputedLines = 0;
    return NARROWED;
  }

  /** Chooses when more lines would not help. */
  private *conclude(canWait: boolean): Task<EncodingVerdict> {
    const { isFull } = this.sample;
    const sample = this.sampleInContext();
    if (!this.fitting) {
      if (seemsUtf8(isFull ? withoutUnfinishedCharacter(sample) : sample)) return { encoding: 'utf-8' };
      if (this.fallback) return { encoding: this.fallback };
    }
    const detector = yield* awaited(loadDetector(canWait));
    if (!detector) throw sourceError('detector-not-loaded', {});
    const ranked = detector.rankCodePages(sample, this.fitting);
    if (ranked.length === 0) return { encoding: this.encoding };

    const { encoding } = ranked[0];
    const isWholeText = !isFull && this.disputedLines < ENOUGH_LINES;
    if (this.fitting && detector.hasClearLead(ranked, isWholeText)) return { encoding };
    const uncertain = new RegExp(`[^\\0-\\x7f${[...this.agreed.values()].join('')}]`);
    return { encoding, guess: { encoding, uncertain } };
  }
}

/** Takes a text from its start, in pieces. It returns whether the schema's header is in it, once that is known. */
export type TextHeaderSearch = (text: string, isLast: boolean) => boolean | undefined;

/** Finds the code pages under which a text has the schema's header. */
class HeaderProbe {
  /**
   * Searches with every byte outside ASCII masked. If it finds the header, the header says nothing about the code
   * page.
   */
  private readonly asciiOnly: TextHeaderSearch;
  private candidates: { decoder: CodePageDecoder; search: TextHeaderSearch }[];

  constructor(candidates: readonly string[], newSearch: () => TextHeaderSearch) {
    this.asciiOnly = newSearch();
    this.candidates = candidates.map((encoding) => ({
      decoder: new CodePageDecoder(encoding),
      search: newSearch(),
    }));
  }

  /** Takes in the next lines. Once the search is over it gives the code pages, which may be none. */
  add(bytes: Uint8Array, isLast: boolean): string[] | undefined {
    if (this.asciiOnly(latin1Text(bytes).replace(/[\x80-\xff]/g, '\ufffd'), isLast)) return [];
    const found: string[] = [];
    this.candidates = this.candidates.filter(({ decoder, search }) => {
      const text = decoder.write(bytes, false);
      const hasHeader = decoder.fault ? false : search(text, isLast);
      if (hasHeader) found.push(decoder.encoding);
      return hasHeader === undefined;
    });
    return found.length > 0 || this.candidates.length === 0 ? found : undefined;
  }
}
