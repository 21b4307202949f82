import { TextDecoder } from '../../platform/bytes';
import type { ByteSource } from '../../platform/shared';
import { damaged } from '../faults';
import { awaited, type Task } from '../task';
import type { UnpackBudget } from '../unpack-budget';
import { readUint16, readUint32, readUint64 } from './little-endian';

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

/** Lists an archive without unpacking anything. */
export function* zipDirectory(source: ByteSource, budget: UnpackBudget): Task<ZipEntry[]> {
  const end = yield* findEnd(source);
  const record = yield* bytesAt(source, end, 20);
  const start = (yield* zip64DirectoryStart(source, end)) ?? readUint32(record, 16);
  budget.checkRoomFor(end - start);
  const list = yield* bytesAt(source, start, end + 4 - start);
  const decoder = new TextDecoder();
  const entries: ZipEntry[] = [];
  let allPacked = 0;
  for (let at = 0; readUint32(list, at) === DIRECTORY_ENTRY;) {
    const nameEnd = at + 46 + readUint16(list, at + 28);
    const narrow = [24, 20, 42].map((field) => readUint32(list, at + field));
    const [declaredSize, packedSize, offset] = withZip64Fields(narrow, list, nameEnd);
    // Entries that overlap would let a small archive be inflated over and over.
    if ((allPacked += packedSize) > source.size) throw damaged('its zip archive is smaller than its parts');
    const name = decoder.decode(list.subarray(at + 46, nameEnd));
    entries.push({
      name: name.replaceAll('\\', '/').replace(/^\//, ''),
      isEncrypted: (readUint16(list, at + 8) & 1) === 1,
      method: readUint16(list, at + 10),
      checksum: readUint32(list, at + 16),
      offset,
      packedSize,
      declaredSize,
    });
    at = nameEnd + readUint16(list, at + 30) + readUint16(list, at + 32);
    if (entries.length % ENTRIES_PER_TURN === 0) yield;
  }
  if (entries.length < readUint16(record, 10) % 0xffff) throw damaged('its zip directory is broken');
  return entries;
}

/** An entry's bytes as they are stored in the archive. */
export function* packedBytes(source: ByteSource, { offset, packedSize }: ZipEntry): Task<ByteSource> {
  const header = yield* bytesAt(source, offset, 30);
  const first = offset + 30 + readUint16(header, 26) + readUint16(header, 28);
  checkRange(source, first, packedSize);
  return { size: packedSize, read: (start, end) => source.read(first + start, first + end) };
}

function* findEnd(source: ByteSource): Task<number> {
  for (let end = source.size; end >= 4; end -= SEARCH_STEP - 3) {
    const start = Math.max(end - SEARCH_STEP, 0);
    const bytes = yield* bytesAt(source, start, end - start);
    for (let at = end - start - 4; at >= 0; at--) if (readUint32(bytes, at) === END) return start + at;
    yield;
  }
  throw damaged('its zip archive has no end, as if the file was cut short');
}

function* zip64DirectoryStart(source: ByteSource, end: number): Task<number | undefined> {
  const locator = end < 20 ? undefined : yield* bytesAt(source, end - 20, 20);
  if (!locator || readUint32(locator, 0) !== ZIP64_LOCATOR) return undefined;
  const record = yield* bytesAt(source, readUint64(locator, 8), 56);
  return readUint64(record, 48);
}

/** Takes each field that did not fit into 32 bits from the Zip64 record among the extras that start at `at`. */
function withZip64Fields(fields: number[], list: Uint8Array, at: number): number[] {
  if (!fields.includes(IN_ZIP64_FIELD)) return fields;
  while (readUint16(list, at) !== 1) at += 4 + readUint16(list, at + 2);
  at -= 4;
  return fields.map((field) => (field === IN_ZIP64_FIELD ? readUint64(list, (at += 8)) : field));
}

function* bytesAt(source: ByteSource, start: number, length: number): Task<Uint8Array> {
  checkRange(source, start, length);
  return yield* awaited(source.read(start, start + length));
}

function checkRange(source: ByteSource, start: number, length: number): void {
  if (length < 0 || start + length > source.size) {
    throw damaged('a part lies beyond its end, as if the file was cut short');
  }
}
