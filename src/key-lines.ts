const SLOT_SIZE = 3;
const FIRST_CAPACITY = 1 << 8;

/**
 * The line on which each key first stood. It keeps a 64-bit hash in place of the key, so a million keys take 25 MB however
 * long they are. The chance that any two of them are taken for one is 1 in 30 million.
 */
export class KeyLines {
  size = 0;
  /** An open-addressed table. A slot has the two halves of the hash, and the line plus 1, or 0 if it is free. */
  private slots = new Int32Array(FIRST_CAPACITY * SLOT_SIZE);
  private low = 0;
  private high = 0;

  /** The line of a key, if it has been added. */
  get(key: string): number | undefined {
    this.hash(key);
    const stored = this.slots[this.slotOf(this.low, this.high) + 2];
    return stored === 0 ? undefined : (stored >>> 0) - 1;
  }

  /** Adds a key unless it is known, and gives the line on which it first stood. */
  add(key: string, line = 0): number {
    const first = this.get(key);
    if (first !== undefined) return first;
    if (++this.size * SLOT_SIZE > this.slots.length * 0.75) this.grow();
    this.store(this.low, this.high, line + 1);
    return line;
  }

  private hash(key: string): void {
    let low = 0x2545f491;
    let high = key.length;
    for (let at = 0; at < key.length; at++) {
      const code = key.charCodeAt(at);
      low = Math.imul(low ^ code, 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high + code, 0x85ebca6b) ^ low;
      high ^= high >>> 13;
    }
    this.low = low;
    this.high = high;
  }

  /** Where the hash is, or would go. */
  private slotOf(low: number, high: number): number {
    const { slots } = this;
    const mask = slots.length / SLOT_SIZE - 1;
    for (let index = (low ^ high) & mask; ; index = (index + 1) & mask) {
      const at = index * SLOT_SIZE;
      if (slots[at + 2] === 0 || (slots[at] === low && slots[at + 1] === high)) return at;
    }
  }

  private store(low: number, high: number, value: number): void {
    const at = this.slotOf(low, high);
    this.slots[at] = low;
    this.slots[at + 1] = high;
    this.slots[at + 2] = value;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += SLOT_SIZE)
      if (old[at + 2] !== 0) this.store(old[at], old[at + 1], old[at + 2]);
  }
}
