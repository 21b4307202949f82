// What a request says: where it comes from, its language, and its form.

import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { Busboy, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy';
import { ForbiddenException, type HttpException, PayloadTooLargeException } from '@nestjs/common';
import { SchemaError } from '../../errors';
import { readSettings, tooLarge } from '../../files/read-options';
import { badRequestException, noFileException } from '../responses';

/** Express's request, or Fastify's. */
export interface PlatformRequest extends IncomingMessage {
  raw?: IncomingMessage;
}

/** The form of a POST. */
export interface Form {
  file: Buffer;
  choices: string | undefined;
}

/** No form of another site can send it, and no script unless the application's CORS policy allows that. */
const ELEMENT_HEADER = 'x-conform-import';
const MAX_CHOICES_SIZE = 1024 * 1024;
/** Room for the boundaries and headers of the parts. */
const MAX_FRAME_SIZE = 64 * 1024;

/** Refuses a POST that another site's page has made with the person's cookies. */
export function checkSameSite({ headers }: PlatformRequest): void {
  if (headers[ELEMENT_HEADER] !== undefined || !isCrossSite(headers)) return;
  const message = `a request from another site needs the header ${ELEMENT_HEADER}`;
  throw new ForbiddenException({ statusCode: 403, error: 'Forbidden', code: 'cross-site', message });
}

function isCrossSite({ origin, host, 'sec-fetch-site': site, ...headers }: IncomingHttpHeaders): boolean {
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  if (origin === undefined) return false;
  const ownHosts = [host, headers[':authority'], headers['x-forwarded-host']];
  return !URL.canParse(origin) || !ownHosts.includes(new URL(origin).host);
}

/** The first of the page's languages that `?lang=` or `Accept-Language` names. */
export function languageOf({ url = '', headers }: PlatformRequest): 'en' | 'de' {
  const asked = `${/[?&]lang=(\w+)/.exec(url)?.[1] ?? ''},${headers['accept-language'] ?? ''}`;
  return /(?:^|,)\s*(en|de)\b/i.exec(asked)?.[1].toLowerCase() === 'de' ? 'de' : 'en';
}

/** Reads the fields `file` and `choices`. Any other is refused, so that nobody takes a `dryRun` field for obeyed. */
export function readForm(request: PlatformRequest, maxBytes: number): Promise<Form> {
  const raw = request.raw ?? request;
  if (!/^multipart\/form-data\b/i.test(raw.headers['content-type'] ?? '')) throw noFileException();
  if (raw.readableEnded)
    throw new SchemaError('ImportController reads the upload itself, and something else has read it');
  const fileTooLarge = (): Error => tooLarge('maxBytes', readSettings('ImportController', { maxBytes }));
  const maxSize = maxBytes + MAX_CHOICES_SIZE + MAX_FRAME_SIZE;
  if (Number(raw.headers['content-length']) > maxSize) throw fileTooLarge();
  const parser = parserOf(raw.headers, maxBytes);

  return new Promise((resolve, reject) => {
    let chunks: Buffer[] | undefined;
    let choices: string | undefined;
    let size = 0;
    const refuse = (error: Error): void => {
      // The rest is read and dropped, since a client that is still sending would miss the response.
      raw.unpipe(parser).resume();
      reject(error);
    };
    parser.on('file', (name, stream) => {
      stream.on('error', () => refuse(brokenForm()));
      if (name !== 'file' || chunks) return refuse(unknownField());
      const own: Buffer[] = (chunks = []);
      stream.on('data', (chunk: Buffer) => own.push(chunk)).on('limit', () => refuse(fileTooLarge()));
    });
    parser.on('field', (name, value, _isNameCut, isCut) => {
      if (name !== 'choices' || choices !== undefined) refuse(unknownField());
      else if (isCut) refuse(choicesTooLarge());
      else choices = value;
    });
    parser.on('error', () => refuse(brokenForm()));
    parser.on('finish', () =>
      chunks ? resolve({ file: Buffer.concat(chunks), choices }) : reject(noFileException()),
    );
    raw.on('close', () => void (raw.complete || reject(brokenForm())));
    raw.pipe(parser);
    raw.on('data', (chunk: Buffer) => void ((size += chunk.length) > maxSize && refuse(fileTooLarge())));
  });
}

function parserOf(headers: IncomingHttpHeaders, fileSize: number): BusboyInstance {
  try {
    return new Busboy({
      headers: headers as BusboyHeaders,
      limits: { fileSize, fieldSize: MAX_CHOICES_SIZE },
      isPartAFile: (name) => name !== 'choices',
    });
  } catch {
    throw brokenForm();
  }
}

function brokenForm(): HttpException {
  return badRequestException('form', 'the form is cut short or malformed');
}

function unknownField(): HttpException {
  return badRequestException('form', 'the form takes one "file" and one "choices", and no other field');
}

function choicesTooLarge(): HttpException {
  const message = `the choices are more than ${MAX_CHOICES_SIZE} bytes`;
  return new PayloadTooLargeException({
    statusCode: 413,
    error: 'Payload Too Large',
    code: 'choices',
    message,
  });
}
