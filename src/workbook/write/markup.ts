/** A piece of ASCII, packed into 32-bit words so that it can be copied quickly. */
export class Markup {
  readonly words: number[] = [];
  readonly length: number;

  constructor(ascii: string) {
    this.length = ascii.length;
    for (let start = 0; start < ascii.length; start += 4) {
      let word = 0;
      for (let at = Math.min(start + 4, ascii.length) - 1; at >= start; at--) {
        word = (word << 8) | ascii.charCodeAt(at);
      }
      this.words.push(word);
    }
  }
}
