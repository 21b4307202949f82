// Joins the readers of workbooks to the decoders. All that this file imports from `workbook` loads on first use.

import { doubtOf } from '../doubts';
import { sourceError } from '../errors';
import { latin1Text } from '../platform/bytes';
import type { ByteSource } from '../platform/shared';
import type { Book } from '../workbook/book';
import type { HeldBytes } from '../workbook/byte-source';
import { markupBook } from '../workbook/formats/markup-book';
import { readBook, readWorkbook, type WorkbookContext, type WorkbookHost } from '../workbook/read-workbook';
import { declaredEncoding, type MarkupKind } from '../workbook/signatures';
import type { CursorTask, Wait } from '../workbook/task';
import { createDecoder, type Decoder, isKnownEncoding, unicodeName } from './decode/decoders';
import { InputDecoder } from './decode/input-decoder';
import { CHUNK_SIZE } from './input';
import { checkSize, type ReadSettings } from './read-options';
import { OPENING_SIZE, openingOf } from './sniff/detect-content';

type FileContext = WorkbookContext & { options: ReadSettings };

/** The rows of a zip archive or a compound file. */
export function readContainer(
  source: ByteSource,
  context: FileContext,
  openDataFile: WorkbookHost['openDataFile'],
): CursorTask {
  if (context.budget.isExplicit) checkSize(source.size, 'maxUnpackedSize', context.options);
  return readWorkbook(source, context, { decode: codePageReader(context.options), openDataFile });
}

/** The rows of an HTML table or of XML Spreadsheet 2003. False if the markup holds no table. */
export function* readMarkup(held: HeldBytes, kind: MarkupKind, context: FileContext): CursorTask<boolean> {
  const { options, request, budget, canWait } = context;
  const declared = declaredEncoding(openingOf(held.read(0, Math.min(held.size, OPENING_SIZE))));
  const decoder = new InputDecoder(markupSettings(options, declared));
  let book: Book | undefined;
  try {
    book = yield* markupBook(kind, decodeAll(decoder, held, canWait), budget);
  } catch (error) {
    // Naming the right encoding would not help with a page that has no table.
    if (!decoder.fault || kind === 'xml' || mentionsTable(held)) throw error;
  }
  if (!book) return false;
  request.found.encoding = decoder.encoding;
  if (decoder.guess) request.raise?.(doubtOf('guessed-encoding', { encoding: decoder.encoding }));
  yield* readBook(book, context);
  return true;
}

/** The settings under which to decode markup. The caller's `encoding` outranks the declared one. */
function markupSettings(settings: ReadSettings, declared: string | undefined): ReadSettings {
  const isNamed = settings.encoding !== undefined && settings.encoding !== 'auto';
  if (isNamed || !declared || unicodeName(declared) || !isKnownEncoding(declared)) return settings;
  return { ...settings, encoding: declared };
}

/** The text of a whole input in pieces, and between them any wait for the detector. */
function* decodeAll(decoder: InputDecoder, held: HeldBytes, canWait: boolean): Generator<string | Wait> {
  for (const chunk of held.chunks(CHUNK_SIZE)) {
    yield yield* decoder.decode(chunk, false, canWait);
    checkDecoded(decoder);
  }
  yield yield* decoder.decode(new Uint8Array(0), true, canWait);
  checkDecoded(decoder);
}

function mentionsTable(held: HeldBytes): boolean {
  for (const chunk of held.chunks(CHUNK_SIZE)) if (/<t(able|[dhr])\b/i.test(latin1Text(chunk))) return true;
  return false;
}

/** Decodes the strings of an old xls in the code page that the caller named, if any. */
function codePageReader({ encoding, fallbackEncoding }: ReadSettings): WorkbookHost['decode'] {
  const name = [encoding, fallbackEncoding].find((each) => each && each !== 'auto' && !unicodeName(each));
  if (!name) return undefined;
  return (bytes) => {
    const decoder = createDecoder(name);
    const text = decoder.write(bytes, true);
    checkDecoded(decoder);
    return text;
  };
}

function checkDecoded({ fault, encoding }: Decoder): void {
  if (fault) throw sourceError('undecodable-workbook', { encoding });
}
