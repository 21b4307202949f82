import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { OptionRule } from '../check-options';
import { ConformistError, SchemaError, SourceError } from '../errors';
import { bufferOf, CHUNK_SIZE, chunksOf } from '../files/input';
import { unreadable } from '../platform/shared';
import { printable, shown } from '../printable';

/** What identifies one state of a file: its date on disk, or its version in a storage. */
export interface FileStamp {
  size: number;
  modifiedAt?: number;
  version?: string;
}

/** A stretch of a file that starts and ends between records. */
export interface ByteRange {
  start: number;
  /** The first byte after it. */
  end: number;
  /** The line of the whole file that it starts on. */
  firstLine: number;
  sha256: string;
}

/** What the option `storage` must be. */
export const STORAGE_RULE: OptionRule = [
  'an object with the functions stat and read',
  (value) => {
    const { stat, read } = (value ?? {}) as Record<string, unknown>;
    return typeof stat === 'function' && typeof read === 'function';
  },
];

/** Enough for the first chunk to show a byte-order mark, or the signature of an archive. */
const MIN_CHUNK_SIZE = 1024;

/** Where the files of queued imports are, if not on a disk that all workers share. */
export interface ImportStorage {
  /** The size in bytes, and a text that changes with the content, such as an ETag. */
  stat(path: string): Promise<{ size: number; version: string }>;
  /** The bytes from `start` up to, and without, `end`. It is never asked for none. */
  read(path: string, range: { start: number; end: number }): Promise<AsyncIterable<Uint8Array>>;
}

/** The file of an import, on disk or in a storage. Any failure to reach it has the code `io`, and so is retried. */
export class StoredFile {
  constructor(
    readonly path: string,
    readonly storage: ImportStorage | undefined,
  ) {}

  /** What identifies this state of the file. */
  async stamp(): Promise<FileStamp> {
    const { path, storage } = this;
    if (!storage) {
      const stats = await this.orUnreadable(() => stat(path));
      if (stats.isFile()) return { size: stats.size, modifiedAt: stats.mtimeMs };
      throw new SourceError('io', `cannot cut ${this.name}: it is not a regular file`);
    }
    const { size, version } = (await this.orUnreadable(() => storage.stat(path))) ?? {};
    if (Number.isSafeInteger(size) && size >= 0 && typeof version === 'string') return { size, version };
    throw new SchemaError(
      `storage.stat must give a size in bytes and a version as text, and gave ${shown(size)} and ${shown(version)}`,
    );
  }

  /** Throws unless the file still has this stamp. */
  async checkStamp({ size, modifiedAt, version }: FileStamp): Promise<void> {
    const now = await this.stamp();
    if (now.size !== size || now.modifiedAt !== modifiedAt || now.version !== version) throw this.changed();
  }

  /** Exactly these bytes, in chunks that the caller may keep. */
  async *read(start: number, end: number): AsyncGenerator<Buffer> {
    if (start >= end) return;
    let left = end - start;
    let held: Buffer = Buffer.alloc(0);
    for await (const chunk of this.rawChunks(start, end)) {
      const bytes = bufferOf(chunk);
      if (!bytes) throw new SchemaError(`storage.read must give bytes, and gave ${shown(chunk)}`);
      if ((left -= bytes.length) < 0) {
        throw new SchemaError(
          `storage.read gave more than the bytes from ${start} up to, and without, ${end}`,
        );
      }
      // A storage may use its buffer again.
      held = this.storage || held.length > 0 ? Buffer.concat([held, bytes]) : bytes;
      if (held.length < MIN_CHUNK_SIZE) continue;
      yield* held.length > CHUNK_SIZE ? chunksOf(held) : [held];
      held = Buffer.alloc(0);
    }
    if (left > 0)
      throw unreadable(this.path, new Error(`the read ended ${left} of ${end - start} bytes early`));
    if (held.length > 0) yield held;
  }

  /** The bytes of a range. It throws after the last of them unless they are those that were cut. */
  async *readRange({ start, end, sha256 }: Omit<ByteRange, 'firstLine'>): AsyncGenerator<Buffer> {
    const hash = createHash('sha256');
    for await (const chunk of this.read(start, end)) {
      hash.update(chunk);
      yield chunk;
    }
    if (hash.digest('hex') !== sha256) throw this.changed();
  }

  /** The error for a file that is no longer the one that was cut. */
  changed(): ConformistError {
    const message = `${this.name} has changed since it was cut; enqueue it again under a new id`;
    return new ConformistError('file-changed', message);
  }

  private get name(): string {
    return `"${printable(this.path, 200)}"`;
  }

  private async *rawChunks(start: number, end: number): AsyncGenerator<unknown> {
    const { path, storage } = this;
    try {
      yield* storage
        ? await storage.read(path, { start, end })
        : createReadStream(path, { start, end: end - 1, highWaterMark: CHUNK_SIZE });
    } catch (cause) {
      throw unreadable(path, cause ?? {});
    }
  }

  private async orUnreadable<Result>(ask: () => Promise<Result>): Promise<Result> {
    try {
      return await ask();
    } catch (cause) {
      throw unreadable(this.path, cause ?? {});
    }
  }
}
