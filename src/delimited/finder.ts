/**
 * Finds one mark in a text that is read from left to right. It remembers its last answer, so a rare mark costs one
 * search for the whole text, however often it is asked for.
 */
export class Finder {
  private text = '';
  private found = 0;

  /** Without a `mark`, nothing is ever found. */
  constructor(private readonly mark: string | undefined) {}

  /** Starts on another text. */
  reset(text: string): void {
    this.text = text;
    this.found = this.mark === undefined ? text.length : -1;
  }

  /** The first place of the mark from `position` on, or the text's length. `position` must not fall. */
  from(position: number): number {
    if (this.found < position) {
      const found = this.text.indexOf(this.mark!, position);
      this.found = found < 0 ? this.text.length : found;
    }
    return this.found;
  }
}
