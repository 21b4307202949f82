import { shown } from '../../printable';
import type { Book } from '../book';
import { localName, scanPart, type XmlAttributes, type XmlHandler } from '../container/xml-scanner';
import type { ZipArchive } from '../container/zip-archive';
import type { ZipEntry } from '../container/zip-directory';
import { damaged } from '../faults';
import { type DateSystem, numberFormat, STANDARD_FORMATS, standardFormatId } from '../number-format';
import type { Task } from '../task';
import { readSheet, type Styles } from './read-sheet';
import { SharedStrings, TextList, unescapeCodes } from './texts';

const WITHOUT_CELLS = /(chart|dialog|macro)sheet$/i;

/** Excel allows about 250, and a batch has room for these. */
const MAX_FORMATS = 32_000;
const READ_LISTS = new Set(['styleSheet', 'numFmts', 'cellXfs', 'AlternateContent', 'Fallback']);

/** An xlsx or xlsm workbook. Only its outline and its styles are read until a sheet is. */
export function* xlsxBook(archive: ZipArchive): Task<Book> {
  const listed = yield* listedParts(archive);
  const main =
    partOfType(listed, /\.main\+xml$/) ??
    partOfType(yield* linkedParts(archive, ''), /\/officeDocument$/) ??
    archive.find('xl/workbook.xml');
  if (!main) throw damaged('it has no list of its sheets');
  const outline = new WorkbookOutline();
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

/** Reads the workbook's main part, which lists its sheets. */
class WorkbookOutline implements XmlHandler {
  readonly sheets: { name: string; isHidden: boolean; linkId: string }[] = [];
  dateSystem: DateSystem = 1900;

  open(name: string, attributes: XmlAttributes): boolean {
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

/** Makes `SheetPart.strings`, which reads the shared strings only as far as needed, and keeps them. */
function stringsLoader(
  archive: ZipArchive,
  part: ZipEntry | undefined,
): (count: number, isPreview: boolean) => Task<TextList> {
  let [texts, isWhole] = [new TextList(), false];
  return function* (count, isPreview) {
    if (part && !isWhole && (!isPreview || texts.count < count)) {
      const handler = new SharedStrings(isPreview ? count : Infinity);
      isWhole = yield* scanPart(archive, part, 'held', handler);
      texts = handler.texts.seal();
    }
    if (texts.count < count) throw damaged('a cell refers to a shared text that it lacks');
    return texts;
  };
}

/** A part that another one, or the package, refers to. */
interface PartLink {
  id?: string;
  /** A relationship's type, or a content type. */
  type: string;
  /** `undefined` if the archive lacks it. */
  entry: ZipEntry | undefined;
}

/** The parts that `[Content_Types].xml` names. */
function* listedParts(archive: ZipArchive): Task<PartLink[]> {
  const overrides = yield* elementsOf(archive, '[Content_Types].xml', 'Override');
  return overrides.map((each) => ({
    type: each.get('ContentType') ?? '',
    entry: resolve(archive, '', each.get('PartName') ?? ''),
  }));
}

/** The parts that the part of this name refers to; for `''`, those that the package does. */
function* linkedParts(archive: ZipArchive, name: string): Task<PartLink[]> {
  const folder = name.slice(0, name.lastIndexOf('/') + 1);
  const links = yield* elementsOf(
    archive,
    `${folder}_rels/${name.slice(folder.length)}.rels`,
    'Relationship',
  );
  return links.map((each) => ({
    id: each.get('Id'),
    type: each.get('Type') ?? '',
    entry: resolve(archive, folder, each.get('Target') ?? ''),
  }));
}

/** The first part that exists and has such a type. */
function partOfType(links: PartLink[], type: RegExp): ZipEntry | undefined {
  return links.find((link) => link.entry && type.test(link.type))?.entry;
}

function* elementsOf(archive: ZipArchive, partName: string, elementName: string): Task<XmlAttributes[]> {
  const entry = archive.find(partName);
  const elements: XmlAttributes[] = [];
  const open = (name: string, attributes: XmlAttributes): void => {
    if (localName(name) === elementName) elements.push(attributes);
  };
  if (entry) yield* scanPart(archive, entry, 'held', { open });
  return elements;
}

/** Some programs give a path from the root where it should start at the folder. */
function resolve(archive: ZipArchive, folder: string, target: string): ZipEntry | undefined {
  const path = target.replaceAll('\\', '/');
  const steps: string[] = [];
  for (const step of (path.startsWith('/') ? path : folder + path).split('/')) {
    if (step === '..') steps.pop();
    else if (step !== '.' && step !== '') steps.push(step);
  }
  return archive.find(steps.join('/')) ?? archive.find(path) ?? archive.find(folder + steps.join('/'));
}

/** Reads the part that lists a workbook's styles. */
export class StylesHandler implements XmlHandler {
  readonly mayBeEmpty = true;
  private readonly codes = new Map<number, string>();
  private readonly formatIds: number[] = [];

  open(name: string, attributes: XmlAttributes): boolean {
    const local = localName(name);
    const id = Number(attributes.get('numFmtId') ?? 0);
    if (local === 'numFmt') this.codes.set(id, unescapeCodes(attributes.get('formatCode') ?? ''));
    else if (local === 'xf') this.formatIds.push(id);
    return READ_LISTS.has(local);
  }

  /** The styles that were read, for a workbook with this date system. */
  styles(system: DateSystem): Styles {
    const indexes = new Map([['General', 0]]);
    const formatOfStyle = this.formatIds.map((id) => {
      const code = this.codes.get(id) ?? STANDARD_FORMATS[standardFormatId(id)];
      const index = indexes.get(code) ?? indexes.size;
      indexes.set(code, index);
      return index;
    });
    if (indexes.size > MAX_FORMATS) throw damaged(`it has more than ${MAX_FORMATS} number formats`);
    return { formats: Array.from(indexes.keys(), (code) => numberFormat(code, system)), formatOfStyle };
  }
}
