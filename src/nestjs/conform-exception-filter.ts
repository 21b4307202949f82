import type { ServerResponse } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { ConformistError } from '../errors';
import { badFileException, isFileError, reportOf } from './responses';

const JSON_TYPE = 'application/json; charset=utf-8';

/** Express's response, Fastify's reply, or the bare response that Fastify gives to middleware. */
interface Reply extends ServerResponse {
  raw?: ServerResponse;
  header?(name: string, value: string): unknown;
  send?(body: string): unknown;
}

/**
 * Gives the responses of `ConformPipe` to a handler that reads an upload itself, with `importRows` or `conform`.
 * It catches only errors that the file has caused. Others, such as a `SchemaError`, go on to the application's own filters.
 *
 * @example
 * @Post()
 * @UseInterceptors(FileInterceptor('file'))
 * @UseFilters(ConformExceptionFilter)
 * upload(@UploadedFile(new ParseFilePipe()) file: { buffer: Buffer }) {
 *   return importRows(this.repository, readRows(file.buffer));
 * }
 */
export class ConformExceptionFilter implements ExceptionFilter<ConformistError> {
  /** Responds with 413 or 422, or breaks off a response that has already started. */
  catch(error: ConformistError, host: ArgumentsHost): void {
    if (host.getType() !== 'http') throw error;
    const reply = host.switchToHttp().getResponse<Reply>();
    const response = reply.raw ?? reply;
    if (response.headersSent) {
      // Ending it in the usual way would pass half a response off as a whole one.
      if (!response.writableEnded) response.destroy();
      return;
    }
    const exception = badFileException(error, reportOf(error));
    reply.statusCode = exception.getStatus();
    // The handler may have prepared a download.
    reply.removeHeader('content-disposition');
    if (reply.header) reply.header('content-type', JSON_TYPE);
    else reply.setHeader('content-type', JSON_TYPE);
    const body = JSON.stringify(exception.getResponse());
    if (reply.send) reply.send(body);
    else reply.end(body);
  }
}

/** Nest picks a filter with `instanceof`, and whether the file has caused an error depends on its code as well as its class. */
class AnyFileError {
  static [Symbol.hasInstance](error: unknown): boolean {
    return isFileError(error);
  }
}

Catch(AnyFileError)(ConformExceptionFilter);
