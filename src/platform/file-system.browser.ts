import { sourceError } from '../errors';
import type { ByteSource } from './shared';

export const readFileChunks: (
  path: string | URL,
  onSize: (size: number) => void,
) => AsyncIterable<Uint8Array> = refuse;
export const fileSource: (path: string | URL, size: number) => ByteSource = refuse;

function refuse(path: string | URL): never {
  throw sourceError('unreadable-file', { path: String(path), code: 'browser' });
}
