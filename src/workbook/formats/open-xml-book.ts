import type { ParsingOptions, WorkBook } from '@e965/xlsx';
import type { Book } from '../book';
import { utf8Part } from '../container/xml-text';
import { sheetJs } from '../sheetjs';
import { gridOf, hasNoCells, type MendedPart, sheetsOf, VALUES_ONLY } from './sheetjs-book';
import { mendXlsbPart } from './xlsb-parts';
import { mendXlsxPart, readMendedText } from './xlsx-parts';

const BINARY_PART = /(^|\/)(workbook|styles|sharedStrings|metadata|(work|chart)sheets\/sheet[^/]*)\.bin$/i;
// Without its relationships a sheet has no comments or drawings. The others would send SheetJS to another reader.
const UNUSED_PART =
  /sheets\/_rels\/|^docProps\/|^META-INF\/|^objectdata\.xml$|\/(externalLinks|pivotCache)\//i;
const BULKY_PART = /worksheets\/|sharedStrings/i;

/** An xlsx, xlsm or xlsb workbook. SheetJS gets the unpacked parts, never the archive. */
export function openXmlBook(unpacked: Map<string, Buffer>): Book {
  const xlsx = sheetJs();
  const parts: [name: string, part: MendedPart][] = [];
  for (const [name, content] of unpacked) {
    // The mended copy takes its place in memory.
    unpacked.delete(name);
    if (UNUSED_PART.test(name)) continue;
    if (BINARY_PART.test(name)) parts.push([name, mendXlsbPart(name, content)]);
    else if (/\.(xml|rels)$/i.test(name)) parts.push([name, mendPart(name, content)]);
  }

  function parse(given: typeof parts, options: ParsingOptions): WorkBook {
    const archive = {
      FullPaths: given.map(([name]) => `Root Entry/${name}`),
      FileIndex: given.map(([name, { content }]) => ({ name, content: content.subarray(), type: 2 })),
    };
    return (xlsx as unknown as ArchiveReader).parse_zip(archive, { ...VALUES_ONLY, ...options });
  }

  const outline = parse(
    parts.filter(([name]) => !BULKY_PART.test(name)),
    {},
  );
  return {
    sheets: sheetsOf(outline),
    read(position) {
      if (hasNoCells(outline.Sheets[outline.SheetNames[position]])) return undefined;
      const dense = !parts.some(([, part]) => part.hasFarColumn);
      const workbook = parse(parts, { sheets: position, dense });
      const { AppVersion } = workbook.Workbook as { AppVersion?: { appName?: string } };
      return gridOf(workbook, position, {
        isFromLibreOffice: AppVersion?.appName === 'Calc',
        readText: workbook.bookType === 'xlsb' ? undefined : readMendedText,
      });
    },
  };
}

/** Exported by SheetJS, and missing from its types. */
interface ArchiveReader {
  parse_zip(archive: object, options: ParsingOptions): WorkBook;
}

function mendPart(name: string, content: Buffer): MendedPart {
  // Only parts that hold the workbook's own text have to be sound.
  const isOwn = /(^|\/)(workbook|styles|sharedStrings|worksheets\/[^/]+)\.xml$|Types\]|\.rels$/i.test(name);
  return mendXlsxPart(name, isOwn ? utf8Part(name, content) : content);
}
