import { damaged } from '../faults';

const ENTRY_SIZE = 128;
const MINI_SECTOR_SIZE = 64;
const MINI_STREAM_LIMIT = 4096;
const STREAM = 2;

/**
 * The streams at the top of a compound file (MS-CFB), by lower-case name. SheetJS has a reader for these,
 * but it follows a chain that loops for ever. Offsets that point outside the file throw a `RangeError`.
 */
export function compoundStreams(bytes: Buffer): Map<string, () => Buffer> {
  const sectorSize = 2 ** bytes.readUInt16LE(30);
  if (sectorSize !== 512 && sectorSize !== 4096) throw damaged('its header is broken');
  const sectors = new Sectors(bytes.subarray(sectorSize), sectorSize);
  const table = allocationTable(bytes, sectors);
  const directory = sectors.chain(table, bytes.readInt32LE(48));

  function read(entry: Buffer): Buffer {
    const [start, size] = [entry.readInt32LE(116), entry.readUInt32LE(120)];
    const content =
      size >= MINI_STREAM_LIMIT
        ? sectors.chain(table, start)
        : new Sectors(sectors.chain(table, directory.readInt32LE(116)), MINI_SECTOR_SIZE).chain(
            sectors.chain(table, bytes.readInt32LE(60)),
            start,
          );
    return content.subarray(0, size);
  }

  // Only the root's children count: a document may embed a workbook in a storage further down.
  const streams = new Map<string, () => Buffer>();
  const children = new Set([directory.readInt32LE(76)]);
  for (const id of children) {
    if (id < 0) continue;
    const entry = directory.subarray(id * ENTRY_SIZE, (id + 1) * ENTRY_SIZE);
    children.add(entry.readInt32LE(68)).add(entry.readInt32LE(72));
    const name = entry.toString('utf16le', 0, 64).split('\0')[0].toLowerCase();
    if (entry[66] === STREAM) streams.set(name, () => read(entry));
  }
  return streams;
}

class Sectors {
  readonly count: number;

  constructor(
    private readonly bytes: Buffer,
    private readonly size: number,
  ) {
    this.count = Math.ceil(bytes.length / size);
  }

  at(id: number): Buffer {
    if (id < 0 || id >= this.count) throw damaged('a part lies beyond its end, as if the file was cut short');
    return this.bytes.subarray(id * this.size, (id + 1) * this.size);
  }

  /** The sectors from `start` on, each of which has the next one's number in `table`. */
  chain(table: Buffer, start: number): Buffer {
    const pieces: Buffer[] = [];
    for (let id = start; id >= 0; id = table.readInt32LE(id * 4)) {
      if (pieces.push(this.at(id)) > this.count) throw damaged('its sectors form a loop');
    }
    return Buffer.concat(pieces);
  }
}

/** The header lists the table's first sectors; further lists each end with the number of the next. */
function allocationTable(bytes: Buffer, sectors: Sectors): Buffer {
  const count = Math.min(bytes.readUInt32LE(44), sectors.count);
  const pieces: Buffer[] = [];
  let [list, next] = [bytes.subarray(76, 512), bytes.readInt32LE(68)];
  while (pieces.length < count) {
    if (list.length === 0) {
      const sector = sectors.at(next);
      [list, next] = [sector.subarray(0, -4), sector.readInt32LE(sector.length - 4)];
    }
    pieces.push(sectors.at(list.readInt32LE(0)));
    list = list.subarray(4);
  }
  return Buffer.concat(pieces);
}
