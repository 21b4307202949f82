import { directory, entryHeader, entryTrailer, pack, type PackedEntry } from './zip-records';

const [GZIP_HEADER_SIZE, GZIP_TRAILER_SIZE] = [10, 8];

/** A gzip stream that is being written, one call at a time. Its header has no optional fields. */
export interface Gzip {
  /** Resolves, with the output so far, once `bytes` may be reused. */
  write(bytes: Uint8Array): Promise<Uint8Array[]>;
  /** Resolves with the rest of the output. */
  end(): Promise<Uint8Array[]>;
  /** Frees a stream that will not be ended. */
  destroy(): void;
}

/** What the platform does for an archive. */
export interface ZipOutput {
  /** Gzip is what every platform has that both deflates and gives a CRC-32, off the main thread. */
  openGzip(): Gzip;
  /** Takes the next bytes of the archive, and gives a promise if the writer must wait. */
  write(bytes: Uint8Array): Promise<void> | undefined;
}

/** Writes a zip archive from start to end, one call at a time, and never goes back. */
export class ZipWriter {
  private readonly entries: PackedEntry[] = [];
  private offset = 0;
  private gzip: Gzip | undefined;
  /** Output that is not yet known to be deflated content: the start of the header, or perhaps the trailer. */
  private held = pack();
  private isPastHeader = false;

  constructor(private readonly output: ZipOutput) {}

  async addEntry(name: string, content: Uint8Array): Promise<void> {
    await this.startEntry(name);
    await this.write(content);
    await this.endEntry();
  }

  async startEntry(name: string): Promise<void> {
    this.entries.push({ name, offset: this.offset, checksum: 0, size: 0, packedSize: 0 });
    [this.held, this.isPastHeader] = [pack(), false];
    this.gzip = this.output.openGzip();
    await this.send(entryHeader(name));
  }

  /** Resolves once `content` may be reused, and the output takes more. */
  async write(content: Uint8Array): Promise<void> {
    this.entries.at(-1)!.size += content.length;
    await this.sendDeflated(await this.gzip!.write(content));
  }

  async endEntry(): Promise<void> {
    await this.sendDeflated(await this.gzip!.end());
    const entry = this.entries.at(-1)!;
    entry.checksum = new DataView(this.held.buffer, this.held.byteOffset).getUint32(0, true);
    await this.send(entryTrailer(entry));
  }

  async end(): Promise<void> {
    await this.send(directory(this.entries, this.offset));
  }

  /** Gives up an archive that will not be ended. */
  destroy(): void {
    this.gzip?.destroy();
  }

  private async sendDeflated(pieces: readonly Uint8Array[]): Promise<void> {
    const bytes = (this.held = pack(this.held, ...pieces));
    const [start, end] = [this.isPastHeader ? 0 : GZIP_HEADER_SIZE, bytes.length - GZIP_TRAILER_SIZE];
    if (end <= start) return;
    [this.held, this.isPastHeader] = [bytes.slice(end), true];
    this.entries.at(-1)!.packedSize += end - start;
    await this.send(bytes.subarray(start, end));
  }

  private send(bytes: Uint8Array): Promise<void> | undefined {
    this.offset += bytes.length;
    return this.output.write(bytes);
  }
}
