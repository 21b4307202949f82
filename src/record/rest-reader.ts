import { stringCodec } from '../convert/text-codecs';
import { plainCell } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { type Binding, indexIn } from './field-reader';

/** Makes the function that gives, by header, the filled cells of a row that no column reads. */
export function restReader({ header, positions, blanks }: Binding): (row: Cursor) => Record<string, string> {
  const read = new Set(positions);
  const fromEnd = positions.filter((position) => position < 0);
  const keys = keysOf(header?.names ?? []);
  return (row) => {
    const entries: [string, string][] = [];
    for (let index = 0; index < row.width; index++) {
      if (read.has(index) || fromEnd.some((position) => indexIn(row, position) === index)) continue;
      const cell = row.cell(index);
      if (blanks.isBlankCell(cell)) continue;
      const text = stringCodec.read(cell);
      const value = typeof text === 'string' ? text.trim() : JSON.stringify(plainCell(cell));
      entries.push([keys[index] ?? unnamedKey(index), value]);
    }
    // Unlike assignment, this makes even `__proto__` a key like any other.
    return Object.fromEntries(entries);
  };
}

/** No cell may be lost, so a header that is blank or repeated gets a key of its own. */
function keysOf(names: readonly string[]): string[] {
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name, index) => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name} (${count})`)) count++;
    counts.set(name, count);
    return name === '' ? unnamedKey(index) : count === 1 ? name : `${name} (${count})`;
  });
}

function unnamedKey(index: number): string {
  return `(column ${index + 1})`;
}
