import { sourceError } from '../errors';
import type { ForeignContent } from '../messages/sources';
import { TextDecoder } from '../platform/bytes';
import type { ByteSource } from '../platform/shared';
import type { ReadRequest } from '../rows/source';
import type { Book, RowOptions } from './book';
import { chooseSheet } from './choose-sheet';
import { ZipArchive } from './container/zip-archive';
import { zipDirectory, type ZipEntry } from './container/zip-directory';
import { damaged, foreignContent } from './faults';
import { odsBook } from './formats/ods';
import { compoundBook } from './formats/xls';
import { xlsbBook } from './formats/xlsb';
import { isCompound } from './signatures';
import { awaited, type CursorTask, type Task } from './task';
import type { UnpackBudget } from './unpack-budget';
import { xlsxBook } from './xlsx/xlsx-book';

const FOREIGN_ARCHIVES: [RegExp, ForeignContent][] = [
  [/^word\//, 'word'],
  [/^ppt\//, 'powerpoint'],
  [/^Index(\/Document\.iwa|\.zip)$/, 'iwork'],
];
/** What file managers add to an archive, and what people add to explain their data. */
const NO_DATA =
  /^__MACOSX\/|(^|\/)(\.[^/]*|Thumbs\.db|desktop\.ini|(read_?me|licen[cs]e|copying|changelog)(\.txt)?)$|\.(pdf|md|docx?|rtf|png|jpe?g|gif)$/i;

/** One reading of a workbook. */
export interface WorkbookContext {
  options: RowOptions & { sheet?: string | number };
  request: ReadRequest;
  budget: UnpackBudget;
  /** Whether the caller waits for the promises that the task yields. */
  canWait: boolean;
}

/** What reading a workbook needs from the layer that knows encodings and text files. */
export interface WorkbookHost {
  /** Reads text in the encoding that the caller named, if any. */
  decode: ((bytes: Uint8Array) => string) | undefined;
  /** Makes the reader of the file in an archive that is no workbook. Without it such an archive is refused. */
  openDataFile: (() => { feed(bytes: Uint8Array): CursorTask; finish(): CursorTask }) | undefined;
}

/** The rows of one sheet of an xlsx, xlsm, xlsb, xls or ods workbook, or of the one data file in a zip archive. */
export function* readWorkbook(source: ByteSource, context: WorkbookContext, host: WorkbookHost): CursorTask {
  const { request, budget, canWait } = context;
  if (isCompound(yield* awaited(source.read(0, Math.min(source.size, 8))))) {
    budget.checkRoomFor(source.size);
    const book = compoundBook(yield* awaited(source.read(0, source.size)), host.decode);
    return yield* readBook(book, context);
  }
  const entries = (yield* zipDirectory(source, budget)).filter(({ name }) => !name.endsWith('/'));
  const archive = new ZipArchive(source, entries, budget, canWait);
  const book = yield* openZipBook(archive);
  yield* book ? readBook(book, context) : readDataFile(archive, request, host);
}

/** The rows of the sheet that the options and the schema choose. */
export function* readBook(book: Book, { options, request, budget }: WorkbookContext): CursorTask {
  const { fillMerged, skipHidden, maxColumns, maxRecordSize } = options;
  const reading = { fillMerged, skipHidden, maxColumns, maxRecordSize, budget };
  const position = yield* chooseSheet(book, options.sheet, request, reading);
  const sheets = book.sheets.map(({ name }) => name);
  Object.assign(request.found, {
    kind: 'workbook',
    sheets,
    sheet: sheets[position],
    hidesRows: skipHidden,
    sheetPosition: typeof options.sheet === 'number' ? position : undefined,
  });
  const onProgress = (share: number): void => reportProgress(request, share);
  yield* book.read(position, { ...reading, previewRows: request.previewRows, onProgress });
  reportProgress(request, 1);
}

function* readDataFile(
  archive: ZipArchive,
  request: ReadRequest,
  { openDataFile }: WorkbookHost,
): CursorTask {
  const entry = dataFileOf(archive);
  if (!openDataFile) throw foreignContent('nested-zip');
  const reader = openDataFile();
  let size = 0;
  yield* archive.unpack(entry, 'streamed', function* (piece) {
    reportProgress(request, (size += piece.length) / Math.max(entry.declaredSize, size, 1));
    yield* reader.feed(piece);
  });
  yield* reader.finish();
}

/** A workbook is not read from its first byte to its last, so progress follows the share of its rows. */
function reportProgress({ progress }: ReadRequest, share: number): void {
  progress.bytes = Math.max(progress.bytes, Math.round((progress.totalBytes ?? 0) * share));
}

/** The workbook that a zip archive is: xlsx, xlsm, xlsb or ods. `undefined` for an archive of ordinary files. */
function* openZipBook(archive: ZipArchive): Task<Book | undefined> {
  const has = (pattern: RegExp): boolean => archive.entries.some(({ name }) => pattern.test(name));
  const kind = FOREIGN_ARCHIVES.find(([pattern]) => has(pattern))?.[1];
  if (kind) throw foreignContent(kind);
  if (has(/^\[Content_Types\]\.xml$/i) && has(/^xl\/|(^|\/)workbook[^/]*$/i)) {
    return yield* has(/(^|\/)workbook\.bin$/i) ? xlsbBook(archive) : xlsxBook(archive);
  }
  if (has(/^xl\//)) throw damaged('it has no list of its parts');
  if (!has(/^(content\.xml|encrypted-package)$/)) return undefined;
  const type = archive.find('mimetype');
  if (type && !new TextDecoder().decode(yield* archive.bytesOf(type)).includes('spreadsheet')) {
    throw foreignContent('opendocument');
  }
  return yield* odsBook(archive);
}

/** The one file of an ordinary archive that may hold rows. */
function dataFileOf({ entries }: ZipArchive): ZipEntry {
  const files = entries.filter(({ name }) => !NO_DATA.test(name));
  if (files.length === 1) return files[0];
  if (entries.length === 0) throw foreignContent('empty-zip');
  const [{ name }, ...others] = files.length > 0 ? files : entries;
  throw sourceError('zip-of-several-files', { firstName: name, others: others.length });
}
