import { fileURLToPath } from 'node:url';
import type * as Crypto from 'node:crypto';
import { constants, renameSync, type Stats } from 'node:fs';
import { access, type FileHandle, open, readlink, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { finished, type Writable } from 'node:stream';
import type { NodeWritable, WriteTarget } from './write-target';

// Such a name refers to a file that is already open, which a rename would not reach.
const DESCRIPTOR = /^\/(dev|proc\/.+)\/fd\/\d+$/;

/** The path that a file `URL` names. */
export function pathOfUrl(url: URL): string {
  return fileURLToPath(url);
}

/** Starts to write to a destination that only Node has. */
export function nodeTarget(
  destination: string | NodeWritable,
  onFailure: (cause: unknown) => void,
): WriteTarget {
  // These cannot be opened by name when they are sockets, as they are in a child of Node.
  if (destination === '/dev/stdout') return nodeStreamTarget(process.stdout, onFailure);
  if (destination === '/dev/stderr') return nodeStreamTarget(process.stderr, onFailure);
  return typeof destination === 'string'
    ? fileTarget(destination, onFailure)
    : nodeStreamTarget(destination as Writable, onFailure);
}

interface OpenFile {
  handle: FileHandle;
  /** Absent for a device or a pipe, which is written in place. */
  move?: { from: string; to: string };
}

/** Writes beside `path`, and takes its place only on `commit`. */
export function fileTarget(path: string, onFailure: (cause: unknown) => void): WriteTarget {
  const opening = openBeside(path);
  opening.catch(onFailure);
  let isDiscarded = false;
  return {
    write: async (bytes) => (await opening).handle.writeFile(bytes),
    async commit() {
      const { handle, move } = await opening;
      if (move) await handle.sync();
      await handle.close();
      // Sync, so that an abort comes either before the file is replaced or after the write has succeeded.
      if (move && !isDiscarded) renameSync(move.from, move.to);
    },
    async discard() {
      isDiscarded = true;
      const { handle, move } = await opening;
      await Promise.allSettled([handle.close()]);
      if (move) await rm(move.from, { force: true });
    },
  };
}

async function openBeside(path: string): Promise<OpenFile> {
  const existing = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' || path === '' || path.endsWith(sep)) throw error;
  });
  const to = await followLinks(path);
  if (DESCRIPTOR.test(to) || (existing && !existing.isFile())) return { handle: await open(path, 'a') };
  // A rename would also replace a file that is protected against writing.
  if (existing) await access(to, constants.W_OK);
  const { randomBytes } = require('node:crypto') as typeof Crypto;
  const from = join(dirname(to), `.conformist-${randomBytes(8).toString('hex')}.tmp`);
  const handle = await open(from, 'wx', existing ? 0o600 : 0o666);
  if (existing) await copyPermissions(existing, handle);
  return { handle, move: { from, to } };
}

/** Unlike `realpath`, this also follows a link to a file that does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const folder = await realpath(dirname(path));
  const place = join(folder, basename(path));
  const link = DESCRIPTOR.test(place) ? undefined : await readlink(place).catch(() => undefined);
  if (link === undefined) return place;
  return followLinks(isAbsolute(link) ? link : folder + sep + link);
}

/** As far as the system allows: only root may give a file away, and some file systems have no modes. */
async function copyPermissions({ uid, gid, mode }: Stats, handle: FileHandle): Promise<void> {
  await Promise.allSettled([handle.chown(uid, gid).catch(() => handle.chown(-1, gid))]);
  await Promise.allSettled([handle.chmod(mode & 0o777)]);
}

/** Writes to a Node stream. Standard output and standard error are left open. */
export function nodeStreamTarget(stream: Writable, onFailure: (cause: unknown) => void): WriteTarget {
  const isShared = stream === process.stdout || stream === process.stderr;
  let isEnding = false;
  let onFinish: (() => void) | undefined;
  const stopWatching = finished(stream, { readable: false }, (error) => {
    if (error || !isEnding) onFailure(error ?? new Error('it was ended before the last row'));
    else onFinish?.();
  });
  return {
    write: (bytes) =>
      new Promise((resolve) => {
        if (stream.write(bytes)) resolve();
        else stream.once('drain', resolve);
      }),
    async commit() {
      await new Promise<void>((resolve) => {
        [isEnding, onFinish] = [true, resolve];
        if (isShared) stream.write('', (error) => (error ? onFailure(error) : resolve()));
        else stream.end();
      });
      if (isShared) stopWatching();
    },
    discard(reason) {
      // An error event that is still to come needs a listener.
      if (isShared) setImmediate(stopWatching);
      else stream.destroy?.(reason as Error | undefined);
      return Promise.resolve();
    },
  };
}
