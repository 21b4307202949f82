import type { ObjectLiteral } from 'typeorm';

const GENERATION_SIZE = 10_000;

/** The related rows that were found last. It holds at most two generations, and a name in use stays in the newer. */
export class NameCache {
  private newer = new Map<string, ObjectLiteral>();
  private older = new Map<string, ObjectLiteral>();

  get(name: string): ObjectLiteral | undefined {
    const found = this.newer.get(name);
    if (found) return found;
    const old = this.older.get(name);
    if (old) this.set(name, old);
    return old;
  }

  set(name: string, entity: ObjectLiteral): void {
    if (this.newer.size >= GENERATION_SIZE)
      [this.older, this.newer] = [this.newer, new Map<string, ObjectLiteral>()];
    // A copy, since a slice would keep its whole chunk of the file alive.
    this.newer.set(Buffer.from(name, 'utf16le').toString('utf16le'), entity);
  }
}
