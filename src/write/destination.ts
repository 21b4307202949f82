import { SchemaError, sourceError, type SourceError } from '../errors';
import { nodeTarget, pathOfUrl } from '../platform/node-target';
import { type NodeWritable, webStreamTarget, type WriteTarget } from '../platform/write-target';
import { messageOf, shown } from '../printable';
import { isUrl } from '../type-guards';

/** A path, a file `URL`, a Node `Writable` or a web `WritableStream`. */
export type Destination = string | URL | NodeWritable | { getWriter(): unknown };

/** Throws a `SchemaError` that starts with `owner` unless this is a `Destination`. */
export function checkDestination(owner: string, destination: Destination): void {
  const isPath = isUrl(destination) ? destination.protocol === 'file:' : typeof destination === 'string';
  if (destination === '' || !(isPath || isNodeStream(destination) || isWebStream(destination))) {
    const given = isUrl(destination) ? destination.href : destination;
    throw new SchemaError(`${owner}: expected a path, a file URL or a writable stream, got ${shown(given)}`);
  }
}

/** The path of a destination that has one. */
export function pathOf(destination: Destination): string | undefined {
  if (isUrl(destination)) return pathOfUrl(destination);
  return typeof destination === 'string' ? destination : undefined;
}

/** Starts to write. `onFailure` gets any error as soon as it happens, also between writes. */
export function openTarget(destination: Destination, onFailure: (cause: unknown) => void): WriteTarget {
  const path = pathOf(destination);
  if (path !== undefined) return nodeTarget(path, onFailure);
  return isNodeStream(destination)
    ? nodeTarget(destination, onFailure)
    : webStreamTarget(destination as WritableStream, onFailure);
}

/** The error for a destination that cannot be written. */
export function unwritable(destination: Destination, cause: unknown): SourceError {
  const code = (cause as { code?: string } | undefined)?.code;
  const params = { path: pathOf(destination), code, detail: messageOf(cause) };
  return sourceError('unwritable-destination', params, { cause });
}

function isNodeStream(value: unknown): value is NodeWritable {
  const stream = value as Partial<NodeWritable> | null | undefined;
  return typeof stream?.write === 'function' && typeof stream.on === 'function';
}

function isWebStream(value: unknown): boolean {
  return typeof (value as Partial<WritableStream> | null | undefined)?.getWriter === 'function';
}
