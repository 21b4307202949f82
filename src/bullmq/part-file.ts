import { SchemaError } from '../errors';
import { chunksOf } from '../files/input';
import { shown } from '../printable';
import type { PartJob } from './part-job';
import { type FileStamp, type ImportStorage, StoredFile } from './stored-file';

/** A range up to this size is read once and held, so that no transaction waits for the network. */
const MAX_HELD_BYTES = 64 * 1024 * 1024;
const [FIRST_WINDOW, LAST_WINDOW] = [1 << 16, 1 << 23];

/** The last file that had another date and the same content, as a copy has. It is not digested for each part. */
let lastCopy: string | undefined;

/** The bytes of a job's file. Only bytes that are neither in its range nor in its margins cost another read. */
export class PartFile {
  private readonly buffered: { start: number; bytes: Buffer }[] = [];

  private constructor(
    private readonly job: PartJob,
    private readonly stored: StoredFile,
    private readonly stamp: FileStamp,
    private readonly held: Buffer | undefined,
  ) {
    const { range, margins } = job;
    if (held) this.buffered.push({ start: range.start, bytes: held });
    if (!margins) return;
    this.buffered.push({ start: 0, bytes: Buffer.from(margins.start, 'base64') });
    this.buffered.push({ start: range.end, bytes: Buffer.from(margins.after, 'base64') });
  }

  /** Throws unless the file is the one that was cut, before any of its rows can be blamed for a change. */
  static async open(job: PartJob, storage: ImportStorage | undefined): Promise<PartFile> {
    const { file, range } = job;
    const isInStorage = file.version !== undefined;
    if (isInStorage && !storage) {
      throw new SchemaError(
        `importProcessor: the file was enqueued from a storage, so the import ${shown(job.import)} needs "storage" too`,
      );
    }
    const stored = new StoredFile(file.path, isInStorage ? storage : undefined);
    const stamp = await stored.stamp();
    if (stamp.size !== file.size || stamp.version !== file.version) throw stored.changed();
    const copy = JSON.stringify([file.path, stamp.modifiedAt, file.sha256]);
    if (stamp.modifiedAt !== file.modifiedAt && copy !== lastCopy) {
      await readInto(undefined, stored.readRange({ start: 0, end: file.size, sha256: file.sha256 }));
      lastCopy = copy;
    }
    const size = range.end - range.start;
    const held = size <= MAX_HELD_BYTES ? Buffer.allocUnsafe(size) : undefined;
    await readInto(held, stored.readRange(range));
    return new PartFile(job, stored, stamp, held);
  }

  /** The bytes of the part. */
  async *own(): AsyncGenerator<Buffer> {
    yield* this.held ? chunksOf(this.held) : this.stored.readRange(this.job.range);
  }

  /** The bytes from `start` to the end of the file, each read only when it is asked for. */
  async *from(start: number): AsyncGenerator<Buffer> {
    const { size } = this.stamp;
    for (let at = start, window = FIRST_WINDOW; at < size;) {
      const known = this.buffered.find((each) => each.start <= at && at < each.start + each.bytes.length);
      const bytes =
        known?.bytes.subarray(at - known.start) ?? (await this.fetch(at, Math.min(size, at + window)));
      if (!known) window = Math.min(window * 2, LAST_WINDOW);
      yield* chunksOf(bytes);
      at += bytes.length;
    }
  }

  /** No digest covers these bytes, so the file's stamp must. */
  private async fetch(start: number, end: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(end - start);
    await readInto(bytes, this.stored.read(start, end));
    await this.stored.checkStamp(this.stamp);
    return bytes;
  }
}

async function readInto(target: Buffer | undefined, chunks: AsyncIterable<Buffer>): Promise<void> {
  let filled = 0;
  for await (const chunk of chunks) if (target) filled += chunk.copy(target, filled);
}
