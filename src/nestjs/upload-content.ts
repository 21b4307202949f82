import type { ArgumentMetadata } from '@nestjs/common';
import { SchemaError } from '../errors';
import { isUint8Array } from '../type-guards';

const USAGE = 'use it as @UploadedFile(new ConformPipe(Model)), after FileInterceptor';

/** The bytes of Multer's memory file or the path of its disk file; `undefined` if nothing was uploaded. */
export function uploadContent(file: unknown, metadata?: ArgumentMetadata): Uint8Array | string | undefined {
  // A client writes the body and the query, so a `path` in them could name any file of the server.
  if (metadata !== undefined && metadata.type !== 'custom') {
    throw new SchemaError(`ConformPipe does not read a request's ${metadata.type}; ${USAGE}`);
  }
  if (file === undefined || file === null) return undefined;
  const { buffer, path } = file as { buffer?: unknown; path?: unknown };
  if (isUint8Array(buffer)) return buffer;
  if (typeof path === 'string') return path;
  throw new SchemaError(`ConformPipe takes one file with a buffer or a path; ${USAGE}`);
}
