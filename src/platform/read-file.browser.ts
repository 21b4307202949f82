import { unreadable } from '../files/file-chunks';
import type { ByteSource } from '../workbook/byte-source';

export const readFileChunks: (
  path: string | URL,
  onSize: (size: number) => void,
) => AsyncIterable<Uint8Array> = refuse;
export const fileSource: (path: string | URL, size: number) => ByteSource = refuse;

function refuse(path: string | URL): never {
  throw unreadable(path, "a browser has no paths; give a File, or the body of a fetch's response");
}
