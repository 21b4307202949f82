import { TextDecoder } from '../../platform/bytes';
import type { ByteSource } from '../byte-source';
import { damaged } from '../faults';
import type { UnpackBudget } from '../limits';
import { awaited, type Task } from '../task';

const [END, ZIP64_LOCATOR, DIRECTORY_ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];
const IN_ZIP64_FIELD = 0xffffffff;
const SEARCH_STEP = 1 << 16;
const ENTRIES_PER_TURN = 1000;

/** A file in a zip archive. */
export interface ZipEntry {
  name: string;
  isEncrypted: boolean;
  method: number;
  checksum: number;
  /** Where its own header starts. */
  offset: number;
  packedSize: number;
  /** What the archive claims that it unpacks to. */
  declaredSize: number;
}

/** Lists an archive without unpacking anything. A record that is too short throws a `RangeError`. */
export function* zipDirectory(source: ByteSource, budget: UnpackBudget): Task<ZipEntry[]> {
  const end = yield* findEnd(source);
  const record = yield* viewOf(source, end, 20);
  const start = (yield* zip64DirectoryStart(source, end)) ?? record.getUint32(16, true);
  budget.checkRoomFor(end - start);
  const list = yield* viewOf(source, start, end + 4 - start);
  const decoder = new TextDecoder();
  const entries: ZipEntry[] = [];
  let allPacked = 0;
  for (let at = 0; list.getUint32(at, true) === DIRECTORY_ENTRY;) {
    const nameEnd = at + 46 + list.getUint16(at + 28, true);
    const narrow = [24, 20, 42].map((field) => list.getUint32(at + field, true));
    const [declaredSize, packedSize, offset] = widened(narrow, list, nameEnd);
    // Entries that overlap would let a small archive be inflated over and over.
    if ((allPacked += packedSize) > source.size) throw damaged('its zip archive is smaller than its parts');
    const name = decoder.decode(new Uint8Array(list.buffer, list.byteOffset + at + 46, nameEnd - at - 46));
    entries.push({
      name: name.replaceAll('\\', '/').replace(/^\//, ''),
      isEncrypted: (list.getUint16(at + 8, true) & 1) === 1,
      method: list.getUint16(at + 10, true),
      checksum: list.getUint32(at + 16, true),
      offset,
      packedSize,
      declaredSize,
    });
    at = nameEnd + list.getUint16(at + 30, true) + list.getUint16(at + 32, true);
    if (entries.length % ENTRIES_PER_TURN === 0) yield;
  }
  if (entries.length < record.getUint16(10, true) % 0xffff) throw damaged('its zip directory is broken');
  return entries;
}

/** An entry's bytes as they stand in the archive. */
export function* packedBytes(source: ByteSource, { offset, packedSize }: ZipEntry): Task<ByteSource> {
  const header = yield* viewOf(source, offset, 30);
  const first = offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  checkRange(source, first, packedSize);
  return { size: packedSize, read: (start, end) => source.read(first + start, first + end) };
}

function* findEnd(source: ByteSource): Task<number> {
  for (let end = source.size; end >= 4; end -= SEARCH_STEP - 3) {
    const start = Math.max(end - SEARCH_STEP, 0);
    const view = yield* viewOf(source, start, end - start);
    for (let at = end - start - 4; at >= 0; at--) if (view.getUint32(at, true) === END) return start + at;
    yield;
  }
  throw damaged('its zip archive has no end, as if the file was cut short');
}

function* zip64DirectoryStart(source: ByteSource, end: number): Task<number | undefined> {
  const locator = end < 20 ? undefined : yield* viewOf(source, end - 20, 20);
  if (locator?.getUint32(0, true) !== ZIP64_LOCATOR) return undefined;
  const record = yield* viewOf(source, Number(locator.getBigUint64(8, true)), 56);
  return Number(record.getBigUint64(48, true));
}

/** Takes each field that did not fit into 32 bits from the Zip64 record among the extras that start at `at`. */
function widened(fields: number[], list: DataView, at: number): number[] {
  if (!fields.includes(IN_ZIP64_FIELD)) return fields;
  while (list.getUint16(at, true) !== 1) at += 4 + list.getUint16(at + 2, true);
  at -= 4;
  return fields.map((field) =>
    field === IN_ZIP64_FIELD ? Number(list.getBigUint64((at += 8), true)) : field,
  );
}

function* viewOf(source: ByteSource, start: number, length: number): Task<DataView> {
  checkRange(source, start, length);
  const bytes = yield* awaited(source.read(start, start + length));
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function checkRange(source: ByteSource, start: number, length: number): void {
  if (length < 0 || start + length > source.size) {
    throw damaged('a part lies beyond its end, as if the file was cut short');
  }
}
