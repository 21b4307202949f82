import { sourceError } from '../../errors';
import { concatBytes, isAscii, latin1Text, utf8Bytes } from '../../platform/bytes';
import { CodePageDecoder } from './code-page-decoder';
import { createDecoder } from './create-decoder';
import type { Decoder, DecodingFault, EncodingGuess } from './decoder';
import { Evidence } from './evidence';
import { HeaderProbe, type HeaderSearch } from './header-probe';
import { CODE_PAGES, hasClearLead, rankCodePages, type RankedCodePage } from './rank-code-pages';
import { withoutUnfinishedCharacter } from './utf8-decoder';
import { isClearlyUtf8, seemsUtf8 } from './utf8-signs';

const EVIDENCE_SIZE = 1024 * 1024;
/** This many lines with a disputed byte are evidence enough. */
const EVIDENCE_LINES = 50;
/** How far into a file the header is looked for. */
const HEADER_REACH = 1 << 16;
const WORD_SIZE = 32;
const HIGH_BYTES = Array.from({ length: 0x80 }, (_, index) => 0x80 + index);

/**
 * Decodes a text whose encoding is not given.
 *
 * Design: bytes on which all the encodings still in question agree are passed on at once, and at first that is
 * ASCII. From the first disputed byte on, lines are held until they show UTF-8, or the schema's header, or are
 * enough for a guess. A header may leave several code pages, as `Größe` does, and the same then starts again
 * among those. So nothing is guessed, and no row waits, unless the text depends on it.
 */
export class AutoDecoder implements Decoder {
  guess: EncodingGuess | undefined;
  resume: Decoder['resume'];
  private chosen: Decoder | undefined;
  /** The code pages under which the header was found. */
  private fitting: string[] | undefined;
  /** What each of those makes of a byte outside ASCII, where they agree. */
  private readonly agreed = new Map<number, string>();
  private evidence: Evidence | undefined;
  private disputedLines = 0;
  /** The text that was passed on, as far as the header can be in it. */
  private start = '';
  /** The last bytes that were passed on. The word with the first disputed byte starts in them. */
  private before: Uint8Array = new Uint8Array(0);
  private probe: HeaderProbe | undefined;

  constructor(
    private readonly fallback: string | undefined,
    private newHeaderSearch: (() => HeaderSearch) | undefined,
  ) {}

  get encoding(): string {
    return this.chosen?.encoding ?? this.fitting?.[0] ?? 'utf-8';
  }

  get fault(): DecodingFault | undefined {
    return this.chosen?.fault;
  }

  write(bytes: Uint8Array, isLast: boolean): string {
    if (this.chosen) return this.chosen.write(bytes, isLast);
    if (this.evidence) return this.weigh(this.evidence, bytes, isLast);
    const disputed = isAscii(bytes) ? -1 : bytes.findIndex((byte) => this.isDisputed(byte));
    const agreed = disputed < 0 ? bytes : bytes.subarray(0, disputed);
    const text = this.fitting ? new CodePageDecoder(this.encoding).write(agreed, true) : latin1Text(agreed);
    if (this.start.length < HEADER_REACH) this.start += text;
    this.before = concatBytes([this.before, agreed.subarray(-WORD_SIZE)]).subarray(-WORD_SIZE);
    if (disputed < 0) return text;
    this.evidence = new Evidence(EVIDENCE_SIZE);
    this.disputedLines = 0;
    return text + this.weigh(this.evidence, bytes.subarray(disputed), isLast);
  }

  private isDisputed(byte: number): boolean {
    return byte >= 0x80 && !this.agreed.has(byte);
  }

  private weigh(evidence: Evidence, bytes: Uint8Array, isLast: boolean): string {
    for (const line of evidence.add(bytes, isLast)) {
      const isDisputed = line.some((byte) => this.isDisputed(byte));
      if (isDisputed) this.disputedLines++;
      if (!this.fitting && isDisputed && isClearlyUtf8(this.sampleOf(evidence)))
        return this.choose('utf-8', isLast);
      const fitting = this.probeHeader(evidence, line);
      if (fitting) return this.narrow(fitting, isLast);
      if (this.disputedLines === EVIDENCE_LINES) return this.conclude(evidence, isLast);
    }
    if (!isLast && !evidence.isFull) return '';
    const fitting = this.probeHeader(evidence, undefined);
    return fitting ? this.narrow(fitting, isLast) : this.conclude(evidence, isLast);
  }

  private sampleOf({ shown }: Evidence): Uint8Array {
    return concatBytes([this.before, shown]);
  }

  /** Given no line, it ends the search. */
  private probeHeader({ shown }: Evidence, line: Uint8Array | undefined): string[] | undefined {
    if (!this.newHeaderSearch || this.start.length + shown.length > HEADER_REACH) return undefined;
    let bytes = line ?? new Uint8Array(0);
    if (!this.probe) bytes = concatBytes([utf8Bytes(this.start), bytes]);
    this.probe ??= new HeaderProbe(
      this.fallback ? [this.fallback, ...CODE_PAGES] : CODE_PAGES,
      this.newHeaderSearch,
    );
    const fitting = this.probe.add(bytes, !line);
    if (fitting) this.newHeaderSearch = undefined;
    return fitting?.length ? fitting : undefined;
  }

  private narrow(fitting: string[], isLast: boolean): string {
    if (fitting.length === 1 || fitting[0] === this.fallback) return this.choose(fitting[0], isLast);
    this.fitting = fitting;
    for (const byte of HIGH_BYTES) {
      const readings = new Set(
        fitting.map((name) => new CodePageDecoder(name).write(Uint8Array.of(byte), true)),
      );
      if (readings.size === 1 && !readings.has('')) this.agreed.set(byte, [...readings][0]);
    }
    const { held } = this.evidence!;
    this.evidence = undefined;
    return this.write(held, isLast);
  }

  private conclude(evidence: Evidence, isLast: boolean): string {
    const sample = this.sampleOf(evidence);
    if (!this.fitting) {
      if (seemsUtf8(evidence.isFull ? withoutUnfinishedCharacter(sample) : sample))
        return this.choose('utf-8', isLast);
      if (this.fallback) return this.choose(this.fallback, isLast);
    }
    this.resume = (detector) => {
      this.resume = undefined;
      if (!detector) throw sourceError('detector-not-loaded', {});
      return this.chooseAmong(rankCodePages(detector, sample, this.fitting), evidence, isLast);
    };
    return '';
  }

  private chooseAmong(ranked: RankedCodePage[], evidence: Evidence, isLast: boolean): string {
    const [best] = ranked;
    if (!best) return this.choose(this.encoding, isLast);
    const isWholeText = !evidence.isFull && this.disputedLines < EVIDENCE_LINES;
    if (this.fitting && hasClearLead(ranked, isWholeText)) return this.choose(best.encoding, isLast);
    const uncertain = new RegExp(`[^\\0-\\x7f${[...this.agreed.values()].join('')}]`);
    this.guess = { encoding: best.encoding, uncertain };
    return this.choose(best.encoding, isLast);
  }

  private choose(encoding: string, isLast: boolean): string {
    const { held } = this.evidence!;
    this.evidence = this.probe = undefined;
    this.chosen = createDecoder(encoding);
    return this.chosen.write(held, isLast);
  }
}
