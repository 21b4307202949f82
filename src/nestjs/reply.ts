import type { ServerResponse } from 'node:http';
import { PassThrough, type Writable } from 'node:stream';

/** Express's response, Fastify's reply, or the bare response that Fastify gives to middleware. */
export interface Reply extends ServerResponse {
  raw?: ServerResponse;
  header?(name: string, value: string): unknown;
  send?(body: string | Writable): unknown;
}

export const JSON_TYPE = 'application/json; charset=utf-8';

/** Node's own response. */
export function rawOf(reply: Reply): ServerResponse {
  return reply.raw ?? reply;
}

/** Sets headers where the platform will find them. */
export function setHeaders(reply: Reply, headers: Record<string, string>): void {
  for (const [name, value] of Object.entries(headers)) {
    if (reply.header) reply.header(name, value);
    else reply.setHeader(name, value);
  }
}

/** Starts a response, and gives the stream of its body. Fastify keeps the headers of its hooks only for what it sends itself. */
export function openBody(reply: Reply, headers: Record<string, string>): Writable {
  setHeaders(reply, {
    'cache-control': 'no-store, no-transform',
    'x-content-type-options': 'nosniff',
    ...headers,
  });
  if (!reply.raw) return reply;
  const body = new PassThrough();
  reply.send?.(body);
  return body;
}

/** A signal that is aborted once the response is over, which before its end means that the client has left. */
export function closeSignalOf(reply: Reply): AbortSignal {
  const controller = new AbortController();
  const raw = rawOf(reply);
  if (raw.destroyed || raw.socket?.destroyed) controller.abort();
  else raw.once('close', () => controller.abort());
  return controller.signal;
}
