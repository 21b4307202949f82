import { closeSync, openSync, readSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { SourceError } from '../errors';
import { messageOf, printable } from '../printable';
import type { ByteSource } from '../workbook/container/byte-source';

/** Small enough for its text to stay out of the large-object heap and inside the processor's cache. */
export const CHUNK_SIZE = 1 << 16;
const LF = 0x0a;
const READ_SIZE = CHUNK_SIZE * 8;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a directory, not a file',
  EACCES: 'permission is denied',
};

/** Bytes in pieces of at most `CHUNK_SIZE`. A piece that ends with a line spares the scanner a copy of the next. */
export function* chunksOf(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length;) {
    const piece = bytes.subarray(at, at + CHUNK_SIZE);
    const isLast = at + piece.length === bytes.length;
    const length = isLast ? piece.length : piece.lastIndexOf(LF) + 1 || piece.length;
    yield piece.subarray(0, length);
    at += length;
  }
}

/** A file's bytes. Each buffer is valid until the next is asked for. `onSize` learns a regular file's size. */
export async function* readFileChunks(
  path: string | URL,
  onSize: (size: number) => void,
): AsyncGenerator<Buffer> {
  const fail = (cause: unknown): never => {
    throw unreadable(path, cause);
  };
  const file = await open(path).catch(fail);
  try {
    const stats = await file.stat().catch(fail);
    if (stats.isFile()) onSize(stats.size);
    const buffers = [Buffer.allocUnsafeSlow(READ_SIZE), Buffer.allocUnsafeSlow(READ_SIZE)];
    const readNext = (): Promise<{ buffer: Buffer; bytesRead: number }> =>
      file.read(buffers.reverse()[0], 0, READ_SIZE, null);
    let ahead: ReturnType<typeof readNext> | undefined;
    for (;;) {
      const { buffer, bytesRead } = await (ahead ?? readNext()).catch(fail);
      if (bytesRead === 0) return;
      // A pipe is not read ahead: closing would wait for a read that may never finish.
      ahead = stats.isFile() ? readNext() : undefined;
      ahead?.catch(() => {});
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

/** The same for code that cannot wait. */
export function* readFileChunksSync(path: string | URL): Generator<Buffer> {
  const attempt = (action: () => number): number => {
    try {
      return action();
    } catch (cause) {
      throw unreadable(path, cause);
    }
  };
  const descriptor = attempt(() => openSync(path, 'r'));
  try {
    const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
    for (let size; (size = attempt(() => readSync(descriptor, buffer))) > 0;) yield buffer.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
}

/** A regular file, to be read in any order. It is opened at the first read. */
export function fileSource(path: string | URL, size: number): ByteSource & { close(): Promise<void> } {
  let opening: Promise<FileHandle> | undefined;
  return {
    size,
    async read(start, end) {
      try {
        const file = await (opening ??= open(path));
        const bytes = new Uint8Array(end - start);
        for (let filled = 0; filled < bytes.length;) {
          const { bytesRead } = await file.read(bytes, filled, bytes.length - filled, start + filled);
          if (bytesRead === 0) throw new Error('it became shorter while it was read');
          filled += bytesRead;
        }
        return bytes;
      } catch (cause) {
        throw unreadable(path, cause);
      }
    },
    close: async () => (await opening?.catch(() => undefined))?.close(),
  };
}

/** The error for a file that the system will not give. */
export function unreadable(path: string | URL, cause: unknown): SourceError {
  const name = String(path);
  const reason = name.includes('\n')
    ? 'a string is taken as a path; give text to parseRows'
    : (REASONS[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause));
  return new SourceError('io', `cannot read "${printable(name, 200)}": ${reason}`, { cause });
}
