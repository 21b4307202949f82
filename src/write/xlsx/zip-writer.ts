import { TextEncoder } from '../../platform/bytes';
import { openGzip } from '../../platform/compression';

const [GZIP_HEADER_SIZE, GZIP_TRAILER_SIZE] = [10, 8];

const ENCODER = new TextEncoder();
/** A field that holds this has its value in a Zip64 record. */
const IN_ZIP64 = 0xffffffff;
const [PLAIN_VERSION, ZIP64_VERSION] = [20, 45];
const [SIZES_FOLLOW, DEFLATED] = [8, 8];
/** 1 January 1980 for every entry, so that the same rows give the same bytes. */
const [TIME, DATE] = [0, 0x21];

/** Takes the next bytes of an archive, and gives a promise if the writer must wait. */
type WriteBytes = (bytes: Uint8Array) => Promise<void> | undefined;

/** Writes a zip archive from start to end, one call at a time, and never goes back. */
export class ZipWriter {
  private readonly entries: PackedEntry[] = [];
  private offset = 0;
  private current: ZipEntryWriter | undefined;

  constructor(private readonly output: WriteBytes) {}

  async addEntry(name: string, content: Uint8Array): Promise<void> {
    const entry = await this.startEntry(name);
    await entry.write(content);
    await entry.end();
  }

  /** The entry must be ended before the next is started. */
  async startEntry(name: string): Promise<ZipEntryWriter> {
    const entry = { name, offset: this.offset, checksum: 0, size: 0, packedSize: 0 };
    this.entries.push(entry);
    const writer = (this.current = new ZipEntryWriter(entry, (bytes) => this.send(bytes)));
    await this.send(entryHeader(name));
    return writer;
  }

  async end(): Promise<void> {
    await this.send(centralDirectory(this.entries, this.offset));
  }

  /** Gives up an archive that will not be ended. */
  destroy(): void {
    this.current?.destroy();
  }

  private send(bytes: Uint8Array): Promise<void> | undefined {
    this.offset += bytes.length;
    return this.output(bytes);
  }
}

/**
 * Deflates one entry, and fills in its sizes and checksum. Gzip is what every platform has that both deflates and gives
 * a CRC-32 off the main thread, so this runs gzip and cuts its header and trailer off.
 */
export class ZipEntryWriter {
  private readonly gzip = openGzip();
  /** Output that is not yet known to be deflated content: the start of the header, or perhaps the trailer. */
  private held = pack();
  private isPastHeader = false;

  constructor(
    private readonly entry: PackedEntry,
    private readonly send: WriteBytes,
  ) {}

  /** Resolves once `content` may be reused, and the output takes more. */
  async write(content: Uint8Array): Promise<void> {
    this.entry.size += content.length;
    await this.sendDeflated(await this.gzip.write(content));
  }

  async end(): Promise<void> {
    await this.sendDeflated(await this.gzip.end());
    this.entry.checksum = new DataView(this.held.buffer, this.held.byteOffset).getUint32(0, true);
    await this.send(entryTrailer(this.entry));
  }

  destroy(): void {
    this.gzip.destroy();
  }

  private async sendDeflated(pieces: readonly Uint8Array[]): Promise<void> {
    const bytes = (this.held = pack(this.held, ...pieces));
    const [start, end] = [this.isPastHeader ? 0 : GZIP_HEADER_SIZE, bytes.length - GZIP_TRAILER_SIZE];
    if (end <= start) return;
    [this.held, this.isPastHeader] = [bytes.slice(end), true];
    this.entry.packedSize += end - start;
    await this.send(bytes.subarray(start, end));
  }
}

/** A file that has been written to an archive. */
interface PackedEntry {
  name: string;
  /** Where its header starts. */
  offset: number;
  checksum: number;
  size: number;
  packedSize: number;
}

/** A number with its length in bytes, or bytes as they are. */
type ZipField = readonly [length: 2 | 4 | 8, value: number] | Uint8Array;

/** The header before an entry's content. Its sizes are not known yet. */
function entryHeader(name: string): Uint8Array {
  const nameBytes = ENCODER.encode(name);
  const unknown = new Uint8Array(12);
  return pack(
    [4, 0x04034b50],
    ...methodFields(PLAIN_VERSION),
    unknown,
    [2, nameBytes.length],
    [2, 0],
    nameBytes,
  );
}

/** The data descriptor after an entry's content. */
export function entryTrailer({ checksum, size, packedSize }: PackedEntry): Uint8Array {
  const length = Math.max(size, packedSize) >= IN_ZIP64 ? 8 : 4;
  return pack([4, 0x08074b50], [4, checksum], [length, packedSize], [length, size]);
}

/** The list of entries that ends an archive, and starts at `offset`. Zip64 is used only where it is needed. */
export function centralDirectory(entries: readonly PackedEntry[], offset: number): Uint8Array {
  const list = pack(...entries.map(directoryEntry));
  const count = entries.length;
  // prettier-ignore
  const zip64End: ZipField[] = [
    [4, 0x06064b50], [8, 44], [2, ZIP64_VERSION], [2, ZIP64_VERSION], [8, 0],
    [8, count], [8, count], [8, list.length], [8, offset],
    [4, 0x07064b50], [4, 0], [8, offset + list.length], [4, 1],
  ];
  // prettier-ignore
  return pack(
    list, ...(offset >= IN_ZIP64 ? zip64End : []),
    [4, 0x06054b50], [4, 0], [2, count], [2, count], [4, list.length], field32(offset), [2, 0],
  );
}

function directoryEntry({ name, offset, checksum, size, packedSize }: PackedEntry): Uint8Array {
  const nameBytes = ENCODER.encode(name);
  const wide = [size, packedSize, offset].filter((value) => value >= IN_ZIP64);
  const extra =
    wide.length > 0
      ? pack([2, 1], [2, wide.length * 8], ...wide.map((value): ZipField => [8, value]))
      : pack();
  const version = wide.length > 0 ? ZIP64_VERSION : PLAIN_VERSION;
  const noCommentOrAttributes = new Uint8Array(10);
  // prettier-ignore
  return pack(
    [4, 0x02014b50], [2, version], ...methodFields(version), [4, checksum], field32(packedSize), field32(size),
    [2, nameBytes.length], [2, extra.length], noCommentOrAttributes, field32(offset), nameBytes, extra,
  );
}

function methodFields(version: number): ZipField[] {
  return [version, SIZES_FOLLOW, DEFLATED, TIME, DATE].map((value) => [2, value]);
}

function field32(value: number): ZipField {
  return [4, Math.min(value, IN_ZIP64)];
}

/** Joins fields, with numbers in little-endian order. */
function pack(...fields: ZipField[]): Uint8Array {
  const pieces = fields.map((field) =>
    ArrayBuffer.isView(field)
      ? field
      : Uint8Array.from({ length: field[0] }, (_, at) => Math.floor(field[1] / 256 ** at) % 256),
  );
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}
