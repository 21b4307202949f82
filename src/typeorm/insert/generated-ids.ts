/** The ids that a database gave to rows of this import. They rise, mostly by one, so they are kept as ranges. */
export class GeneratedIds {
  private readonly ranges: { first: bigint; last: bigint }[] = [];

  /** Notes ids, and gives the function that forgets them again. */
  add(ids: readonly unknown[]): () => void {
    const { ranges } = this;
    const { length } = ranges;
    for (const id of ids.flatMap((each) => wholeNumber(each) ?? [])) {
      const open = ranges.length > length ? ranges.at(-1) : undefined;
      if (open?.last === id - 1n) open.last = id;
      else ranges.push({ first: id, last: id });
    }
    return () => void ranges.splice(length);
  }

  has(value: unknown): boolean {
    const id = this.ranges.length > 0 ? wholeNumber(value) : undefined;
    if (id === undefined) return false;
    for (let [low, high] = [0, this.ranges.length]; low < high;) {
      const middle = (low + high) >> 1;
      const { first, last } = this.ranges[middle];
      if (id < first) high = middle;
      else if (id > last) low = middle + 1;
      else return true;
    }
    return false;
  }
}

function wholeNumber(value: unknown): bigint | undefined {
  return /^-?\d+$/.test(String(value)) ? BigInt(String(value)) : undefined;
}
