// The kinds of input whose first row is known only after their last byte.

import { doubtOf } from '../doubts';
import { latin1Text } from '../platform/bytes';
import type { ReadRequest } from '../rows/source';
import type { Book } from '../workbook/book';
import type { ByteSource, HeldBytes } from '../workbook/byte-source';
import { markupBook } from '../workbook/formats/markup-book';
import type { UnpackBudget } from '../workbook/limits';
import { readBook, readWorkbook, type WorkbookHost } from '../workbook/read-workbook';
import type { CursorTask } from '../workbook/task';
import { TextDecoding } from './decode/text-decoding';
import { CHUNK_SIZE } from './file-chunks';
import type { Opening } from './markup-head';
import type { ReadSettings } from './read-options';
import { checkSize } from './size-limits';
import { codePageReader, decodeAll, markupSettings } from './workbook-text';

export { looksLikeWorkbook } from '../workbook/signatures';

/** The rows of a zip archive or a compound file. */
export function readBinaryWorkbook(
  source: ByteSource,
  settings: ReadSettings,
  request: ReadRequest,
  host: Omit<WorkbookHost, 'decode'>,
  budget: UnpackBudget,
): CursorTask {
  if (budget.isExplicit) checkSize(source.size, 'maxUnpackedSize', settings);
  return readWorkbook(source, settings, request, { ...host, decode: codePageReader(settings) }, budget);
}

/** The rows of an HTML table or of XML Spreadsheet 2003. False if the markup holds no table. */
export function* readMarkup(
  held: HeldBytes,
  { kind, encoding }: NonNullable<Opening['markup']>,
  settings: ReadSettings,
  request: ReadRequest,
  budget: UnpackBudget,
): CursorTask<boolean> {
  const decoding = new TextDecoding(markupSettings(settings, encoding));
  let book: Book | undefined;
  try {
    book = yield* markupBook(kind, decodeAll(decoding, heldChunks(held)), budget);
  } catch (error) {
    // Naming the right encoding would not help with a page that has no table.
    if (!decoding.fault || kind === 'xml' || mentionsTable(held)) throw error;
  }
  if (!book) return false;
  request.found.encoding = decoding.encoding;
  if (decoding.guess) request.raise?.(doubtOf('guessed-encoding', { encoding: decoding.encoding }));
  yield* readBook(book, settings, request, budget);
  return true;
}

function mentionsTable(held: HeldBytes): boolean {
  for (const chunk of heldChunks(held)) if (/<t(able|[dhr])\b/i.test(latin1Text(chunk))) return true;
  return false;
}

/** Held bytes in small chunks. */
export function* heldChunks(held: HeldBytes): Generator<Uint8Array> {
  for (let at = 0; at < held.size; at += CHUNK_SIZE) {
    yield held.read(at, Math.min(at + CHUNK_SIZE, held.size));
  }
}
