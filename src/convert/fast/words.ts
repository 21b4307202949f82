import { FastReader } from './fast-reader';

interface WordEntry<Value> {
  readonly head: number;
  readonly middle: number;
  readonly tail: number;
  readonly codes: Uint16Array;
  readonly value: Value;
  readonly next: WordEntry<Value> | undefined;
}

/** The five samples of `headOf`, `middleOf` and `tailOf` cover every character of a word up to this length. */
const MAX_SAMPLED_LENGTH = 5;

/**
 * Finds exact words, such as those of a boolean or an enum. A `Map` would need the cell cut out and hashed whole.
 * A short word is recognised without a loop, whose end the processor would mispredict from cell to cell.
 */
export class WordReader<Value> extends FastReader<Value> {
  private readonly buckets: (WordEntry<Value> | undefined)[];
  private readonly shift: number;

  constructor(words: ReadonlyMap<string, Value>) {
    super();
    const bits = Math.ceil(Math.log2(words.size * 8 + 2));
    this.buckets = Array.from({ length: 2 ** bits }, () => undefined);
    this.shift = 32 - bits;
    for (const [word, value] of words) {
      // A cursor may trim the cell, or take a leading apostrophe for the guard of a formula.
      if (word === '' || word !== word.trim() || word.startsWith("'")) continue;
      const codes = Uint16Array.from({ length: word.length }, (_, at) => word.charCodeAt(at));
      const [head, middle, tail] = [headOf, middleOf, tailOf].map((keyOf) => keyOf(codes, 0, codes.length));
      const bucket = hashOf(head, middle, tail) >>> this.shift;
      this.buckets[bucket] = { head, middle, tail, codes, value, next: this.buckets[bucket] };
    }
  }

  read(codes: Uint16Array, start: number, end: number): Value | undefined {
    const length = end - start;
    if (length === 0) return undefined;
    const head = headOf(codes, start, length);
    const middle = middleOf(codes, start, length);
    const tail = tailOf(codes, start, length);
    let entry = this.buckets[hashOf(head, middle, tail) >>> this.shift];
    for (; entry !== undefined; entry = entry.next) {
      if (entry.head !== head || entry.middle !== middle || entry.tail !== tail) continue;
      if (length <= MAX_SAMPLED_LENGTH || isWord(entry.codes, codes, start, length)) return entry.value;
    }
    return undefined;
  }
}

function headOf(codes: Uint16Array, start: number, length: number): number {
  return codes[start] | (codes[start + (length >> 2)] << 16);
}

function middleOf(codes: Uint16Array, start: number, length: number): number {
  if (length > MAX_SAMPLED_LENGTH) return digestOf(codes, start, length);
  return codes[start + (length >> 1)] | (codes[start + length - 1 - (length >> 2)] << 16);
}

function tailOf(codes: Uint16Array, start: number, length: number): number {
  return codes[start + length - 1] | (length << 16);
}

function hashOf(head: number, middle: number, tail: number): number {
  return Math.imul((head + middle * 3 + tail * 5) | 0, 0x61c88647);
}

/** Long words may differ anywhere, as `Region 017 North` and `Region 018 North` do. */
function digestOf(codes: Uint16Array, start: number, length: number): number {
  let digest = 0;
  for (let at = start; at < start + length; at++) digest = ((digest << 5) + digest + codes[at]) | 0;
  return digest;
}

function isWord(word: Uint16Array, codes: Uint16Array, start: number, length: number): boolean {
  for (let at = 0; at < word.length; at++) if (word[at] !== codes[start + at]) return false;
  return word.length === length;
}
