import { sourceError } from '../errors';
import { LocatedRow } from './located-row';

/** Where Papa Parse puts the cells beyond the header. csv-parser names each after its position, as in `_3`. */
const PAPA_EXTRA_KEY = '__parsed_extra';
/** Each growth binds the schema anew, so endless new keys would take quadratic time. */
const MOST_GROWTHS = 1000;

/** Lays out objects keyed by header as rows. The headers grow when an object brings a new key. */
export class KeyedRows {
  private headers: readonly string[] = [];
  private growths = 0;
  private readonly positions = new Map<string, number>();

  /** The row that an object stands for. */
  locate(object: Record<string, unknown>): LocatedRow {
    const cells: unknown[] = [];
    let extras: unknown[] = [];
    Object.keys(object).forEach((key, index) => {
      const value = object[key];
      const position = this.positions.get(key);
      if (position !== undefined) cells[position] = value;
      else if (key === PAPA_EXTRA_KEY) extras = extras.concat(value);
      else if (index > 0 && key === `_${index}` && !this.positions.has('_0')) extras.push(value);
      else cells[this.add(key)] = value;
    });
    cells.length = this.positions.size;
    if (this.headers.length < this.positions.size) this.grow();
    return new LocatedRow(extras.length === 0 ? cells : cells.concat(extras), undefined, this.headers);
  }

  private grow(): void {
    if (++this.growths > MOST_GROWTHS) {
      throw sourceError('too-many-new-keys', { limit: MOST_GROWTHS });
    }
    this.headers = [...this.positions.keys()];
  }

  private add(key: string): number {
    this.positions.set(key, this.positions.size);
    return this.positions.size - 1;
  }
}
