import type { InPlaceReader } from './in-place-reader';

interface Entry<Value> {
  readonly codes: readonly number[];
  readonly value: Value;
  readonly next: Entry<Value> | undefined;
}

/** Finds exact words, such as those of a boolean or an enum. A `Map` would need the cell cut out and hashed whole. */
export class WordReader<Value> implements InPlaceReader<Value> {
  private readonly buckets: (Entry<Value> | undefined)[];
  /** Whether the words differ enough in their lengths and ends, which spares a walk over each cell. */
  private readonly goesByEnds: boolean;

  constructor(words: ReadonlyMap<string, Value>) {
    const size = 2 ** Math.ceil(Math.log2(words.size * 4 + 1));
    const ends = new Set(Array.from(words.keys(), (word) => `${word.length} ${word[0]}${word.at(-1)}`));
    this.goesByEnds = ends.size * 2 > words.size;
    this.buckets = Array.from({ length: size }, () => undefined);
    for (const [word, value] of words) {
      // A cursor may trim the cell, or take a leading apostrophe for the guard of a formula.
      if (word === '' || word !== word.trim() || word.startsWith("'")) continue;
      const codes = Uint16Array.from({ length: word.length }, (_, at) => word.charCodeAt(at));
      const bucket = this.bucketOf(codes, 0, codes.length);
      this.buckets[bucket] = { codes: [...codes], value, next: this.buckets[bucket] };
    }
  }

  read(codes: Uint16Array, start: number, end: number): Value | undefined {
    const length = end - start;
    if (length === 0) return undefined;
    let entry = this.buckets[this.bucketOf(codes, start, end)];
    for (; entry !== undefined; entry = entry.next) {
      const word = entry.codes;
      if (word.length !== length) continue;
      let at = 0;
      while (at < length && word[at] === codes[start + at]) at++;
      if (at === length) return entry.value;
    }
    return undefined;
  }

  private bucketOf(codes: Uint16Array, start: number, end: number): number {
    let hash = (end - start) * 7 + codes[start] * 31 + codes[end - 1];
    if (!this.goesByEnds)
      for (let at = start + 1; at < end - 1; at++) hash = ((hash << 5) + hash + codes[at]) | 0;
    return hash & (this.buckets.length - 1);
  }
}
