import { concatBytes, utf16Text } from '../../platform/bytes';
import { damaged } from '../faults';
import { readInt32, readUint16, readUint32 } from './little-endian';

const ENTRY_SIZE = 128;
const MINI_SECTOR_SIZE = 64;
const MINI_STREAM_LIMIT = 4096;
const STREAM = 2;

/**
 * The streams at the top of a compound file (MS-CFB), by lower-case name. SheetJS has a reader for these,
 * but it follows a chain that loops for ever.
 */
export function compoundStreams(bytes: Uint8Array): Map<string, () => Uint8Array> {
  const sectorSize = 2 ** readUint16(bytes, 30);
  if (sectorSize !== 512 && sectorSize !== 4096) throw damaged('its header is broken');
  const sectors = new Sectors(bytes.subarray(sectorSize), sectorSize);
  const table = allocationTable(bytes, sectors);
  const directory = sectors.chain(table, readInt32(bytes, 48));

  function read(entry: Uint8Array): Uint8Array {
    const [start, size] = [readInt32(entry, 116), readUint32(entry, 120)];
    const content =
      size >= MINI_STREAM_LIMIT
        ? sectors.chain(table, start)
        : new Sectors(sectors.chain(table, readInt32(directory, 116)), MINI_SECTOR_SIZE).chain(
            sectors.chain(table, readInt32(bytes, 60)),
            start,
          );
    return content.subarray(0, size);
  }

  // Only the root's children count: a document may embed a workbook in a storage further down.
  const streams = new Map<string, () => Uint8Array>();
  const children = new Set([readInt32(directory, 76)]);
  for (const id of children) {
    if (id < 0) continue;
    const entry = directory.subarray(id * ENTRY_SIZE, (id + 1) * ENTRY_SIZE);
    children.add(readInt32(entry, 68)).add(readInt32(entry, 72));
    const name = utf16Text(entry.subarray(0, 64)).split('\0')[0].toLowerCase();
    if (entry[66] === STREAM) streams.set(name, () => read(entry));
  }
  return streams;
}

class Sectors {
  readonly count: number;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly size: number,
  ) {
    this.count = Math.ceil(bytes.length / size);
  }

  at(id: number): Uint8Array {
    if (id < 0 || id >= this.count) throw damaged('a part lies beyond its end, as if the file was cut short');
    return this.bytes.subarray(id * this.size, (id + 1) * this.size);
  }

  /** The sectors from `start` on, each of which has the next one's number in `table`. */
  chain(table: Uint8Array, start: number): Uint8Array {
    const pieces: Uint8Array[] = [];
    for (let id = start; id >= 0; id = readInt32(table, id * 4)) {
      if (pieces.push(this.at(id)) > this.count) throw damaged('its sectors form a loop');
    }
    return concatBytes(pieces);
  }
}

/** The header lists the table's first sectors; further lists each end with the number of the next. */
function allocationTable(bytes: Uint8Array, sectors: Sectors): Uint8Array {
  const count = Math.min(readUint32(bytes, 44), sectors.count);
  const pieces: Uint8Array[] = [];
  let [list, next] = [bytes.subarray(76, 512), readInt32(bytes, 68)];
  while (pieces.length < count) {
    if (list.length === 0) {
      const sector = sectors.at(next);
      [list, next] = [sector.subarray(0, -4), readInt32(sector, sector.length - 4)];
    }
    pieces.push(sectors.at(readInt32(list, 0)));
    list = list.subarray(4);
  }
  return concatBytes(pieces);
}
