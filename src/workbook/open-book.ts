import { TextDecoder } from '../platform/bytes';
import { shown } from '../printable';
import type { Book } from './book';
import type { ZipArchive } from './container/zip-archive';
import type { ZipEntry } from './container/zip-directory';
import { damaged, foreignContent } from './faults';
import { xlsbBook } from './formats/binary-books';
import { odsBook } from './formats/ods-book';
import type { Task } from './task';
import { xlsxBook } from './xlsx/xlsx-book';

const ZIP_KINDS: [RegExp, string][] = [
  [/^word\//, 'a Word document'],
  [/^ppt\//, 'a PowerPoint presentation'],
  [/^Index(\/Document\.iwa|\.zip)$/, 'an Apple Numbers, Pages or Keynote document'],
];
/** What file managers add to an archive, and what people add to explain their data. */
const NO_DATA =
  /^__MACOSX\/|(^|\/)(\.[^/]*|Thumbs\.db|desktop\.ini|(read_?me|licen[cs]e|copying|changelog)(\.txt)?)$|\.(pdf|md|docx?|rtf|png|jpe?g|gif)$/i;

/** The workbook that a zip archive is: xlsx, xlsm, xlsb or ods. `undefined` for an archive of ordinary files. */
export function* openZipBook(archive: ZipArchive): Task<Book | undefined> {
  const has = (pattern: RegExp): boolean => archive.entries.some(({ name }) => pattern.test(name));
  const kind = ZIP_KINDS.find(([pattern]) => has(pattern))?.[1];
  if (kind) throw foreignContent(kind);
  if (has(/^\[Content_Types\]\.xml$/i) && has(/^xl\/|(^|\/)workbook[^/]*$/i)) {
    return yield* has(/(^|\/)workbook\.bin$/i) ? xlsbBook(archive) : xlsxBook(archive);
  }
  if (has(/^xl\//)) throw damaged('it has no list of its parts');
  if (!has(/^(content\.xml|encrypted-package)$/)) return undefined;
  const type = archive.find('mimetype');
  if (type && !new TextDecoder().decode(yield* archive.bytesOf(type)).includes('spreadsheet')) {
    throw foreignContent('an OpenDocument file other than a spreadsheet');
  }
  return yield* odsBook(archive);
}

/** The one file of an ordinary archive that may hold rows. */
export function dataFileOf({ entries }: ZipArchive): ZipEntry {
  const files = entries.filter(({ name }) => !NO_DATA.test(name));
  if (files.length === 1) return files[0];
  if (entries.length === 0) throw foreignContent('an empty zip archive');
  const [{ name }, ...others] = files.length > 0 ? files : entries;
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  throw foreignContent(`a zip archive (unpack it first: it holds ${shown(name)}${more})`);
}
