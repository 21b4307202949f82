import { closeSync, openSync, readSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { sourceError } from '../errors';
import { type ByteSource, unreadable } from './shared';

/** A sync read blocks the event loop, so it takes less. */
const [READ_SIZE, SYNC_READ_SIZE] = [1 << 19, 1 << 16];

/** A file's bytes. Each buffer is valid until the next is asked for. `onSize` learns a regular file's size. */
export async function* readFileChunks(
  path: string | URL,
  onSize: (size: number) => void,
): AsyncGenerator<Buffer> {
  const fail = failureOf(path);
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

/** `readFileChunks` for code that cannot wait. */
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
    const buffer = Buffer.allocUnsafeSlow(SYNC_READ_SIZE);
    for (let size; (size = attempt(() => readSync(descriptor, buffer))) > 0;) yield buffer.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
}

/** A regular file, to be read in any order. It is opened at the first read. */
export function fileSource(path: string | URL, size: number): ByteSource & { close(): Promise<void> } {
  const fail = failureOf(path);
  let opening: Promise<FileHandle> | undefined;
  return {
    size,
    async read(start, end) {
      const file = await (opening ??= open(path)).catch(fail);
      const bytes = new Uint8Array(end - start);
      for (let filled = 0; filled < bytes.length;) {
        const { bytesRead } = await file
          .read(bytes, filled, bytes.length - filled, start + filled)
          .catch(fail);
        if (bytesRead === 0) throw sourceError('unreadable-file', { path: String(path), code: 'shrunk' });
        filled += bytesRead;
      }
      return bytes;
    },
    close: async () => (await opening?.catch(() => undefined))?.close(),
  };
}

function failureOf(path: string | URL): (cause: unknown) => never {
  return (cause) => {
    throw unreadable(path, cause);
  };
}
