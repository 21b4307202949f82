import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { ConformistError } from '../errors';
import { badFileException, isFileError, reportOf } from './responses';
import { JSON_TYPE, rawOf, type Reply, setHeaders } from './reply';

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
    const response = rawOf(reply);
    if (response.headersSent) {
      // Ending it in the usual way would pass half a response off as a whole one.
      if (!response.writableEnded) response.destroy();
      return;
    }
    const exception = badFileException(error, reportOf(error));
    reply.statusCode = exception.getStatus();
    // The handler may have prepared a download.
    reply.removeHeader('content-disposition');
    setHeaders(reply, { 'content-type': JSON_TYPE });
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
