const PAGE_BITS = 10;
const PAGE_SIZE = 1 << PAGE_BITS;

/**
 * A long list of texts. Each full page of them is joined into one, so that millions cost the garbage collector
 * little, and none keeps alive the XML that it was cut from.
 */
export class TextList {
  count = 0;
  /** The length of the longest. */
  longest = 0;
  private readonly pages: string[] = [];
  private readonly bounds: Int32Array[] = [];
  private open: string[] = [];
  private readonly cut: (string | undefined)[];

  /** The first `remembered` texts are cut out only once. */
  constructor(remembered = 0) {
    this.cut = new Array<string | undefined>(remembered).fill(undefined);
  }

  /** Adds a text, and gives its index. */
  add(text: string): number {
    if (text.length > this.longest) this.longest = text.length;
    if (this.open.push(text) === PAGE_SIZE) this.seal();
    return this.count++;
  }

  /** Joins the last page. Call it after the last `add`, and before the first `at`. */
  seal(): this {
    const { open } = this;
    const bounds = new Int32Array(open.length + 1);
    for (let at = 0; at < open.length; at++) bounds[at + 1] = bounds[at] + open[at].length;
    this.pages.push(open.join(''));
    this.bounds.push(bounds);
    this.open = [];
    return this;
  }

  at(index: number): string {
    return index < this.cut.length ? (this.cut[index] ??= this.cutOut(index)) : this.cutOut(index);
  }

  private cutOut(index: number): string {
    const bounds = this.bounds[index >> PAGE_BITS];
    const place = index & (PAGE_SIZE - 1);
    return this.pages[index >> PAGE_BITS].substring(bounds[place], bounds[place + 1]);
  }
}
