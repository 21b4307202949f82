const SLOTS = 1024;
/** V8 copies a substring up to this length. A longer one only points into its text. */
const LONGEST_COPIED = 12;

/**
 * Cuts strings out of a text, and gives the same string again for a short one that was cut lately.
 *
 * Most of the time that it takes to parse a whole file goes to the garbage collector moving the fields, and real
 * columns repeat their values.
 */
export class StringCache {
  private readonly strings = new Array<string>(SLOTS).fill('');
  private readonly hashes = new Int32Array(SLOTS);

  /** The same as `text.substring(start, end)`. `codes` are the text's code units. */
  cut(text: string, codes: Uint16Array, start: number, end: number): string {
    const length = end - start;
    if (length > LONGEST_COPIED) return text.substring(start, end);
    let hash = length;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + codes[at]) | 0;
    const slot = hash & (SLOTS - 1);
    if (this.hashes[slot] === hash && this.strings[slot].length === length) {
      const known = this.strings[slot];
      let at = 0;
      while (at < length && known.charCodeAt(at) === codes[start + at]) at++;
      if (at === length) return known;
    }
    this.hashes[slot] = hash;
    return (this.strings[slot] = text.substring(start, end));
  }
}
