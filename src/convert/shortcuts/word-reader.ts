import type { InPlaceReader } from './in-place-reader';

interface Entry<Value> {
  readonly codes: readonly number[];
  readonly value: Value;
  readonly next: Entry<Value> | undefined;
}

/** Finds exact words, such as those of a boolean or an enum. A `Map` would need the cell cut out and hashed whole. */
export class WordReader<Value> implements InPlaceReader<Value> {
  private readonly buckets: (Entry<Value> | undefined)[];

  constructor(words: ReadonlyMap<string, Value>) {
    const size = 2 ** Math.ceil(Math.log2(words.size * 4 + 1));
    this.buckets = Array.from({ length: size }, () => undefined);
    for (const [word, value] of words) {
      // A cursor may trim the cell, or take a leading apostrophe for the guard of a formula.
      if (word === '' || word !== word.trim() || word.startsWith("'")) continue;
      const codes = Uint16Array.from({ length: word.length }, (_, at) => word.charCodeAt(at));
      const bucket = hashOf(codes, 0, codes.length) & (size - 1);
      this.buckets[bucket] = { codes: [...codes], value, next: this.buckets[bucket] };
    }
  }

  read(codes: Uint16Array, start: number, end: number): Value | undefined {
    const length = end - start;
    if (length === 0) return undefined;
    let entry = this.buckets[hashOf(codes, start, end) & (this.buckets.length - 1)];
    for (; entry !== undefined; entry = entry.next) {
      const word = entry.codes;
      if (word.length !== length) continue;
      let at = 0;
      while (at < length && word[at] === codes[start + at]) at++;
      if (at === length) return entry.value;
    }
    return undefined;
  }
}

function hashOf(codes: Uint16Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = ((hash << 5) + hash + codes[at]) | 0;
  return hash;
}
