import { shown } from '../../printable';
import type { Book } from '../book';
import type { DateSystem } from '../cells/number-format';
import type { ZipArchive } from '../container/zip-archive';
import type { ZipEntry } from '../container/zip-directory';
import { damaged } from '../faults';
import type { Task } from '../task';
import { type Attributes, scanPart, type XmlHandler } from '../xml/xml-scanner';
import { localName } from '../xml/xml-text';
import { unescapeCodes } from './cell-text';
import { linkedParts, listedParts, type PartLink, partOfType } from './package-parts';
import { readSheet } from './read-sheet';
import { SharedStrings } from './shared-strings';
import { StylesHandler } from './styles';
import { TextList } from './text-list';

const WITHOUT_CELLS = /(chart|dialog|macro)sheet$/i;

/** An xlsx or xlsm workbook. Only its outline and its styles are read until a sheet is. */
export function* xlsxBook(archive: ZipArchive): Task<Book> {
  const listed = yield* listedParts(archive);
  const main =
    partOfType(listed, /\.main\+xml$/) ??
    partOfType(yield* linkedParts(archive, ''), /\/officeDocument$/) ??
    archive.find('xl/workbook.xml');
  if (!main) throw damaged('it has no list of its sheets');
  const outline = new Outline();
  yield* scanPart(archive, main, 'held', outline);
  const links = yield* linkedParts(archive, main.name);
  const partNamed = (kind: string): ZipEntry | undefined =>
    partOfType([...links, ...listed], new RegExp(`/${kind}$|\\.${kind}\\+xml$`)) ??
    archive.find(`xl/${kind}.xml`);

  const [stylesPart, stylesHandler] = [partNamed('styles'), new StylesHandler()];
  if (stylesPart) yield* scanPart(archive, stylesPart, 'held', stylesHandler);
  const styles = stylesHandler.styles(outline.dateSystem);
  const strings = stringsLoader(archive, partNamed('sharedStrings'));
  const linksById = new Map(links.map((link) => [link.id, link]));

  return {
    sheets: outline.sheets.map(({ name, isHidden, linkId }) => {
      return { name, isHidden, hasCells: !WITHOUT_CELLS.test(linksById.get(linkId)?.type ?? '') };
    }),
    read(position, reading) {
      const { name, linkId } = outline.sheets[position];
      const entry = (linksById.get(linkId) ?? unlinkedSheet(archive, position, links))?.entry;
      if (!entry) throw damaged(`its sheet ${shown(name)} is missing`);
      return readSheet({ archive, entry, styles, strings }, reading);
    },
  };
}

/** Reads the workbook's own part. */
class Outline implements XmlHandler {
  readonly sheets: { name: string; isHidden: boolean; linkId: string }[] = [];
  dateSystem: DateSystem = 1900;

  open(name: string, attributes: Attributes): boolean {
    const local = localName(name);
    if (local === 'sheet') {
      this.sheets.push({
        name: unescapeCodes(attributes.get('name') ?? ''),
        isHidden: /hidden/i.test(attributes.get('state') ?? ''),
        linkId: [...attributes].find(([key]) => localName(key) === 'id')?.[1] ?? '',
      });
    } else if (local === 'workbookPr' && /^\s*(1|true)\s*$/i.test(attributes.get('date1904') ?? '')) {
      this.dateSystem = 1904;
    } else if (local === 'fileVersion' && attributes.get('appName') === 'Calc' && this.dateSystem === 1900) {
      this.dateSystem = 1899;
    }
    return local === 'workbook' || local === 'sheets';
  }
}

/** A sheet that nothing links to has the usual name, unless that part is another sheet's. */
function unlinkedSheet(
  archive: ZipArchive,
  position: number,
  links: PartLink[],
): Pick<PartLink, 'entry'> | undefined {
  const entry =
    archive.find(`xl/worksheets/sheet${position + 1}.xml`) ??
    (position === 0 ? archive.find('xl/worksheets/sheet.xml') : undefined);
  return links.some((link) => link.entry === entry) ? undefined : { entry };
}

function stringsLoader(
  archive: ZipArchive,
  part: ZipEntry | undefined,
): (count: number, isPreview: boolean) => Task<TextList> {
  let [texts, isWhole] = [new TextList(), part === undefined];
  return function* (count, isPreview) {
    if (!isWhole && (!isPreview || texts.count < count)) {
      const handler = new SharedStrings(isPreview ? count : Infinity);
      isWhole = yield* scanPart(archive, part!, 'held', handler);
      texts = handler.texts.seal();
    }
    if (texts.count < count) throw damaged('a cell refers to a shared text that it lacks');
    return texts;
  };
}
