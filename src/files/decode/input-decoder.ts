import type { Task } from '../../workbook/task';
import { PrefixBuffer } from '../prefix-buffer';
import { createDecoder, type Decoder, type DecodingFault, unicodeName } from './decoders';
import { byteOrderMark, headOf, unmarkedUtf16 } from './encoding-signs';
import {
  AutoHeuristic,
  type EncodingChoice,
  type EncodingGuess,
  type EncodingHeuristic,
  FallbackHeuristic,
  NARROWED,
  type TextHeaderSearch,
  Utf8Heuristic,
} from './heuristics';

/** What the reader of a decoder's text must know about that text. */
export type DecodingState = Omit<Decoder, 'write'> & Omit<EncodingChoice, 'encoding'>;

/**
 * Decodes a whole input from its first byte. A byte-order mark outranks the options, and is dropped.
 *
 * Design: this is the only decoder that holds bytes back. It waits for the input's head, where a mark or the options
 * may settle the encoding. Otherwise a heuristic takes over: bytes on which all candidates agree pass at once, and
 * from the first disputed byte on they are held until the heuristic chooses. So no row waits, and nothing is guessed,
 * unless the text depends on it.
 */
export class InputDecoder implements Decoder {
  /** Set once a statistical detector has chosen the encoding. */
  guess: EncodingGuess | undefined;
  /** The code page that text seems to have, where it was expected to be UTF-8. */
  likelyEncoding: string | undefined;

  private readonly held = new PrefixBuffer();
  private state:
    | { name: 'head' }
    | { name: 'passing' | 'holding'; heuristic: EncodingHeuristic }
    | { name: 'chosen'; decoder: Decoder } = { name: 'head' };

  constructor(
    private readonly options: { encoding?: string; fallbackEncoding?: string },
    /** Lets `'auto'` detect the code page from the schema's headers. */
    private readonly newHeaderSearch?: () => TextHeaderSearch,
  ) {}

  /** Until a choice is made, this is one of the encodings that fit the text so far. */
  get encoding(): string {
    const { state } = this;
    if (state.name === 'head') return 'utf-8';
    return state.name === 'chosen' ? state.decoder.encoding : state.heuristic.encoding;
  }

  get fault(): DecodingFault | undefined {
    return this.state.name === 'chosen' ? this.state.decoder.fault : undefined;
  }

  write(chunk: Uint8Array, isLast: boolean): string {
    return this.decode(chunk, isLast, false).next().value as string;
  }

  /** `write` as a task. It yields only if it `canWait`, and only in a browser, to download the detector. */
  *decode(chunk: Uint8Array, isLast: boolean, canWait: boolean): Task<string> {
    let bytes = chunk;
    let text = '';
    for (;;) {
      const { state } = this;
      if (state.name === 'chosen') return text + state.decoder.write(bytes, isLast);
      if (state.name === 'passing') {
        const { undisputed, rest } = state.heuristic.pass(bytes, isLast);
        text += undisputed;
        if (rest.length === 0) return text;
        bytes = rest;
        this.state = { name: 'holding', heuristic: state.heuristic };
        continue;
      }

      bytes = this.held.add(bytes);
      if (state.name === 'head') {
        const head = headOf(bytes, isLast);
        if (!head) return text;
        bytes = bytes.subarray(this.start(head));
      } else {
        const verdict = yield* state.heuristic.judge(bytes, isLast, canWait);
        if (!verdict) return text;
        if (verdict === NARROWED) this.state = { name: 'passing', heuristic: state.heuristic };
        else this.choose(verdict);
      }
      this.held.clear();
    }
  }

  /** Chooses an encoding or a heuristic, and gives the length of the byte-order mark. */
  private start(head: Uint8Array): number {
    const marked = byteOrderMark(head);
    const encoding = marked?.encoding ?? this.unmarkedEncoding(head);
    if (marked || encoding !== 'utf-8') this.choose({ encoding });
    else this.state = { name: 'passing', heuristic: this.newHeuristic() };
    return marked?.mark.length ?? 0;
  }

  private unmarkedEncoding(head: Uint8Array): string {
    const { encoding = 'auto' } = this.options;
    if (encoding === 'auto') return unmarkedUtf16(head) ?? 'utf-8';
    const name = unicodeName(encoding) ?? encoding;
    return name === 'utf-16' ? (unmarkedUtf16(head) ?? name) : name;
  }

  private newHeuristic(): EncodingHeuristic {
    const { encoding, fallbackEncoding } = this.options;
    if (encoding === 'auto') return new AutoHeuristic(fallbackEncoding, this.newHeaderSearch);
    return fallbackEncoding ? new FallbackHeuristic(fallbackEncoding) : new Utf8Heuristic();
  }

  private choose({ encoding, guess, likelyEncoding }: EncodingChoice): void {
    this.state = { name: 'chosen', decoder: createDecoder(encoding) };
    this.guess = guess;
    this.likelyEncoding = likelyEncoding;
  }
}
