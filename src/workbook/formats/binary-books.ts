import type { Book } from '../book';
import { compoundStreams } from '../container/compound-file';
import { foreignContent, passwordProtected } from '../faults';
import { xlsBook } from './xls-book';

export { xlsbBook } from './xlsb-book';

const COMPOUND_KINDS: [stream: string, kind: string][] = [
  ['worddocument', 'a Word document'],
  ['powerpoint document', 'a PowerPoint presentation'],
  ['__properties_version1.0', 'an Outlook message'],
];

/** The workbook in a compound file: xls, or a newer one that is encrypted. See `xlsBook` for `decode`. */
export function compoundBook(bytes: Uint8Array, decode?: (bytes: Uint8Array) => string): Book {
  const streams = compoundStreams(bytes);
  if (streams.has('encryptedpackage')) throw passwordProtected('Excel workbook');
  const records = streams.get('workbook') ?? streams.get('book');
  if (records) return xlsBook(records(), decode);
  const kind = COMPOUND_KINDS.find(([stream]) => streams.has(stream))?.[1];
  throw foreignContent(kind ?? 'a Microsoft compound file with no sheets in it');
}
