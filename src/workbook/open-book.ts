import { shown } from '../printable';
import { foreignContent } from '../files/sniff/foreign-content';
import type { Book } from './book';
import { compoundStreams } from './container/compound-file';
import { unpack, zipEntries } from './container/zip-entries';
import { damaged, passwordProtected } from './faults';
import { odsBook } from './formats/ods-book';
import { openXmlBook } from './formats/open-xml-book';
import { xlsBook } from './formats/xls-book';
import type { UnpackBudget } from './unpack-budget';

const ZIP_KINDS: [RegExp, string][] = [
  [/^word\//, 'a Word document'],
  [/^ppt\//, 'a PowerPoint presentation'],
  [/^Index(\/Document\.iwa|\.zip)$/, 'an Apple Numbers, Pages or Keynote document'],
];
const COMPOUND_KINDS: [stream: string, kind: string][] = [
  ['worddocument', 'a Word document'],
  ['powerpoint document', 'a PowerPoint presentation'],
  ['__properties_version1.0', 'an Outlook message'],
];

/** The workbook in a zip archive: xlsx, xlsm, xlsb or ods. */
export function openZipBook(bytes: Buffer, budget: UnpackBudget): Book {
  const entries = zipEntries(bytes).filter(({ name }) => !name.endsWith('/'));
  const has = (pattern: RegExp): boolean => entries.some(({ name }) => pattern.test(name));
  const unpackAll = (): Map<string, Buffer> =>
    new Map(entries.map((entry) => [entry.name, unpack(entry, budget)]));

  const kind = ZIP_KINDS.find(([pattern]) => has(pattern))?.[1];
  if (kind) throw foreignContent(kind);
  if (has(/^\[Content_Types\]\.xml$/i) && has(/^xl\/|(^|\/)workbook[^/]*$/i)) return openXmlBook(unpackAll());
  if (has(/^xl\//)) throw damaged('it has no list of its parts');
  if (has(/^(content\.xml|encrypted-package)$/)) {
    const parts = unpackAll();
    const type = parts.get('mimetype')?.toString('latin1', 0, 100) ?? 'spreadsheet';
    if (!type.includes('spreadsheet')) throw foreignContent('an OpenDocument file other than a spreadsheet');
    return odsBook(parts, budget);
  }
  if (entries.length === 0) throw foreignContent('an empty zip archive');
  const others = entries.length > 1 ? ` and ${entries.length - 1} more` : '';
  throw foreignContent(`a zip archive (unpack it first: it holds ${shown(entries[0].name)}${others})`);
}

/** The workbook in a compound file: xls, or a newer one that is encrypted. */
export function openCompoundBook(bytes: Buffer): Book {
  const streams = compoundStreams(bytes);
  if (streams.has('encryptedpackage')) throw passwordProtected();
  const records = streams.get('workbook') ?? streams.get('book');
  if (records) return xlsBook(records());
  const kind = COMPOUND_KINDS.find(([stream]) => streams.has(stream))?.[1];
  throw foreignContent(kind ?? 'a Microsoft compound file with no sheets in it');
}
