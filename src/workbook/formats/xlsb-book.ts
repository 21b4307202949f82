import type { ParsingOptions, WorkBook } from '@e965/xlsx';
import { nativeBytes } from '../../platform/bytes';
import { sheetJs } from '../../platform/sheetjs';
import type { Book } from '../book';
import type { ZipArchive } from '../container/zip-archive';
import { gridBook } from '../grid-rows';
import type { Task } from '../task';
import { gridOf, sheetsOf, VALUES_ONLY } from './sheetjs-book';
import { type TrimmedPart, trimXlsbPart } from './xlsb-parts';

const BINARY_PART = /(^|\/)(workbook|styles|sharedStrings|metadata|(work|chart)sheets\/sheet[^/]*)\.bin$/i;
// Without its relationships a sheet has no comments or drawings. The others would send SheetJS to another reader.
const UNUSED_PART =
  /sheets\/_rels\/|^docProps\/|^META-INF\/|^objectdata\.xml$|\/(externalLinks|pivotCache)\//i;
const BULKY_PART = /worksheets\/|sharedStrings/i;

/** An xlsb workbook. SheetJS gets the unpacked parts, never the archive. */
export function* xlsbBook(archive: ZipArchive): Task<Book> {
  const xlsx = sheetJs();
  const parts: [name: string, part: TrimmedPart][] = [];
  for (const entry of archive.entries) {
    const { name } = entry;
    if (UNUSED_PART.test(name) || !(BINARY_PART.test(name) || /Types\]\.xml$|\.rels$/i.test(name))) continue;
    const content = yield* archive.bytesOf(entry);
    parts.push([
      name,
      BINARY_PART.test(name) ? trimXlsbPart(name, content) : { content, hasFarColumn: false },
    ]);
  }
  yield* archive.measureRest();

  function parse(given: typeof parts, options: ParsingOptions): WorkBook {
    const archive = {
      FullPaths: given.map(([name]) => `Root Entry/${name}`),
      FileIndex: given.map(([name, { content }]) => ({ name, content: nativeBytes(content), type: 2 })),
    };
    return (xlsx as unknown as ArchiveReader).parse_zip(archive, { ...VALUES_ONLY, ...options });
  }

  const outline = parse(
    parts.filter(([name]) => !BULKY_PART.test(name)),
    {},
  );
  const dense = !parts.some(([, part]) => part.hasFarColumn);
  return gridBook(sheetsOf(outline), (position) =>
    gridOf(parse(parts, { sheets: position, dense }), position),
  );
}

/** Exported by SheetJS, and missing from its types. */
interface ArchiveReader {
  parse_zip(archive: object, options: ParsingOptions): WorkBook;
}
