import { constants } from 'node:buffer';
import * as zlib from 'node:zlib';
import { SourceError } from '../../errors';
import { shown } from '../../printable';
import { damaged, passwordProtected } from '../faults';
import type { UnpackBudget } from '../unpack-budget';

const END_SIGNATURE = Buffer.from('PK\x05\x06');
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
const IN_ZIP64_FIELD = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

/** A file in a zip archive. */
export interface ZipEntry {
  name: string;
  isEncrypted: boolean;
  method: number;
  checksum: number;
  packed: Buffer;
}

/** Lists an archive without unpacking anything. Offsets that point outside it throw a `RangeError`. */
export function zipEntries(bytes: Buffer): ZipEntry[] {
  const end = bytes.lastIndexOf(END_SIGNATURE);
  if (end < 0) throw damaged('its zip archive has no end, as if the file was cut short');
  const entries: ZipEntry[] = [];
  let packedSize = 0;
  for (let at = directoryStart(bytes, end); bytes.readUInt32LE(at) === DIRECTORY_ENTRY;) {
    const nameEnd = at + 46 + bytes.readUInt16LE(at + 28);
    const extraEnd = nameEnd + bytes.readUInt16LE(at + 30);
    const [, size, header] = widened(
      [24, 20, 42].map((offset) => bytes.readUInt32LE(at + offset)),
      bytes.subarray(nameEnd, extraEnd),
    );
    const start = header + 30 + bytes.readUInt16LE(header + 26) + bytes.readUInt16LE(header + 28);
    // Entries that overlap would let a small archive be inflated over and over.
    if ((packedSize += size) > bytes.length) throw damaged('its zip archive is smaller than its parts');
    entries.push({
      name: bytes
        .toString('utf8', at + 46, nameEnd)
        .replaceAll('\\', '/')
        .replace(/^\//, ''),
      isEncrypted: (bytes.readUInt16LE(at + 8) & 1) === 1,
      method: bytes.readUInt16LE(at + 10),
      checksum: bytes.readUInt32LE(at + 16),
      packed: bytes.subarray(start, start + size),
    });
    at = extraEnd + bytes.readUInt16LE(at + 32);
  }
  if (entries.length < bytes.readUInt16LE(end + 10) % 0xffff) throw damaged('its zip directory is broken');
  return entries;
}

/** An entry's content. The size that the archive declares for it is never read. */
export function unpack(entry: ZipEntry, budget: UnpackBudget): Buffer {
  if (entry.isEncrypted) throw passwordProtected();
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new SourceError('workbook', `the workbook is packed with the unusual zip method ${entry.method}`);
  }
  const content =
    entry.method === STORED || entry.packed.length === 0 ? entry.packed : inflate(entry, budget);
  budget.spend(content.length);
  if (crc32(content) !== entry.checksum) throw damaged(`its part ${shown(entry.name)} fails its checksum`);
  return content;
}

function inflate({ name, packed }: ZipEntry, budget: UnpackBudget): Buffer {
  const maxOutputLength = Math.min(budget.left + 1, constants.MAX_LENGTH);
  try {
    return zlib.inflateRawSync(packed, { maxOutputLength });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') budget.spend(maxOutputLength);
    throw damaged(`its part ${shown(name)} cannot be unpacked`, cause);
  }
}

function crc32(content: Buffer): number {
  if (typeof zlib.crc32 === 'function') return zlib.crc32(content);
  // Before Node 20.15 the only native CRC-32 is the one in a gzip trailer.
  const gzip = zlib.gzipSync(content, { level: 0 });
  return gzip.readUInt32LE(gzip.length - 8);
}

function directoryStart(bytes: Buffer, end: number): number {
  if (end < 20 || bytes.readUInt32LE(end - 20) !== ZIP64_LOCATOR) return bytes.readUInt32LE(end + 16);
  return Number(bytes.readBigUInt64LE(Number(bytes.readBigUInt64LE(end - 12)) + 48));
}

/** Takes each field that did not fit into 32 bits from the Zip64 record among an entry's extras. */
function widened(fields: number[], extras: Buffer): number[] {
  if (!fields.includes(IN_ZIP64_FIELD)) return fields;
  let at = 0;
  while (extras.readUInt16LE(at) !== 1) at += 4 + extras.readUInt16LE(at + 2);
  at -= 4;
  return fields.map((field) =>
    field === IN_ZIP64_FIELD ? Number(extras.readBigUInt64LE((at += 8))) : field,
  );
}
