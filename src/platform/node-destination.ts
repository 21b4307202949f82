import type { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { fileTarget } from './file-target';
import { nodeStreamTarget } from './node-stream-target';
import type { NodeWritable, Target } from '../files/write/target';

/** The path that a file `URL` names. */
export function pathOfUrl(url: URL): string {
  return fileURLToPath(url);
}

/** Starts to write to a destination that only Node has. */
export function nodeTarget(destination: string | NodeWritable, onFailure: (cause: unknown) => void): Target {
  // These cannot be opened by name when they are sockets, as they are in a child of Node.
  if (destination === '/dev/stdout') return nodeStreamTarget(process.stdout, onFailure);
  if (destination === '/dev/stderr') return nodeStreamTarget(process.stderr, onFailure);
  return typeof destination === 'string'
    ? fileTarget(destination, onFailure)
    : nodeStreamTarget(destination as Writable, onFailure);
}
