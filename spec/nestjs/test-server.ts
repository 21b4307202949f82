import type { INestApplication, ModuleMetadata, Type } from '@nestjs/common';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';

/** Serves a controller on a free loopback port for the tests of one file. */
export function testServer(controller: Type, providers: ModuleMetadata['providers'] = []) {
  @Module({ controllers: [controller], providers })
  class TestModule {}

  let app: INestApplication;
  let url: string;
  const logged: unknown[] = [];
  const log = (entry: unknown) => logged.push(entry);

  beforeAll(async () => {
    app = await NestFactory.create(TestModule, {
      abortOnError: false,
      forceCloseConnections: true,
      logger: { log() {}, warn: log, error: log },
    });
    await app.listen(0, '127.0.0.1');
    url = await app.getUrl();
  });
  beforeEach(() => void (logged.length = 0));
  afterAll(() => app.close());

  const request = (path: string, init?: RequestInit) => fetch(`${url}/${path}`, { method: 'POST', ...init });
  return {
    /** The warnings and errors of the current test. */
    logged,
    request,
    /** Sends a form, with the content as its field `file`. */
    async upload(path: string, content?: string | Uint8Array) {
      const form = new FormData();
      form.append('note', 'weekly');
      if (content !== undefined) form.append('file', new Blob([content]), 'upload.csv');
      const response = await request(path, { body: form });
      const text = await response.text();
      return { status: response.status, headers: response.headers, text, body: JSON.parse(text) };
    },
  };
}
