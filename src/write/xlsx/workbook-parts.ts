import { escapeControlCodes, escapeXml, XmlBytes } from './xml-bytes';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const MAIN_NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
export const [STYLES_PART, STRINGS_PART] = ['xl/styles.xml', 'xl/sharedStrings.xml'];

const WORKBOOK_PART = 'xl/workbook.xml';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

const MAX_STRINGS = 1 << 14;
const MAX_BYTES = 1 << 20;

/** A sheet as the workbook lists it. */
export interface SheetName {
  readonly name: string;
  readonly isHidden?: boolean;
  /** The header's cells, such as `$A$1:$D$1`, if they have filter buttons. */
  readonly filter?: string;
}

type Part = readonly [name: string, kind: string];

/** The name in the archive of the sheet at this index. */
export function sheetPart(index: number): string {
  return `xl/worksheets/sheet${index + 1}.xml`;
}

/** The parts that say what a workbook of these sheets holds, by name. */
export function packageParts(sheetNames: readonly SheetName[]): [name: string, xml: string][] {
  const parts: Part[] = [
    ...sheetNames.map((_, index): Part => [sheetPart(index), 'worksheet']),
    [STYLES_PART, 'styles'],
    [STRINGS_PART, 'sharedStrings'],
  ];
  return [
    ['[Content_Types].xml', contentTypes([[WORKBOOK_PART, 'sheet.main'], ...parts])],
    ['_rels/.rels', relationships([[WORKBOOK_PART, 'officeDocument']], '')],
    [WORKBOOK_PART, workbook(sheetNames)],
    ['xl/_rels/workbook.xml.rels', relationships(parts, 'xl/')],
  ];
}

function contentTypes(parts: readonly Part[]): string {
  const overrides = parts.map(
    ([name, kind]) => `<Override PartName="/${name}" ContentType="${CONTENT_TYPE}.${kind}+xml"/>`,
  );
  return (
    `${XML_DECLARATION}<Types xmlns="${PACKAGE}/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    `<Default Extension="xml" ContentType="application/xml"/>${overrides.join('')}</Types>`
  );
}

function relationships(parts: readonly Part[], folder: string): string {
  const links = parts.map(
    ([name, kind], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${kind}" Target="${name.slice(folder.length)}"/>`,
  );
  return `${XML_DECLARATION}<Relationships xmlns="${PACKAGE}/relationships">${links.join('')}</Relationships>`;
}

function workbook(sheets: readonly SheetName[]): string {
  const escaped = (name: string): string => escapeXml(escapeControlCodes(name));
  const list = sheets.map(
    ({ name, isHidden }, index) =>
      `<sheet name="${escaped(name)}" sheetId="${index + 1}"${isHidden ? ' state="hidden"' : ''} r:id="rId${index + 1}"/>`,
  );
  // LibreOffice shows no filter buttons without this name.
  const filters = sheets.flatMap(({ name, filter }, index) =>
    filter
      ? `<definedName name="_xlnm._FilterDatabase" localSheetId="${index}" hidden="1">'${escaped(name).replaceAll("'", "''")}'!${filter}</definedName>`
      : [],
  );
  const active = sheets.findIndex(({ isHidden }) => !isHidden);
  return (
    `${XML_DECLARATION}<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONSHIPS}"><workbookPr date1904="0"/>` +
    `<bookViews><workbookView${active > 0 ? ` activeTab="${active}"` : ''}/></bookViews><sheets>${list.join('')}</sheets>` +
    `${filters.length > 0 ? `<definedNames>${filters.join('')}</definedNames>` : ''}</workbook>`
  );
}

/**
 * The table that text cells point into. It has to be held until the sheet ends, so it takes only the first
 * strings, and later strings are written inline.
 */
export class SharedStringWriter {
  private readonly indexes = new Map<string, number>();
  private readonly xml = new XmlBytes();

  constructor() {
    this.xml.add(`${XML_DECLARATION}<sst xmlns="${MAIN_NAMESPACE}">`);
  }

  /** The text's place in the table, unless it is new and the table is full. */
  indexOf(text: string): number | undefined {
    const { indexes, xml } = this;
    const index = indexes.get(text);
    if (index !== undefined || indexes.size >= MAX_STRINGS || xml.length >= MAX_BYTES) return index;
    xml.add('<si>');
    xml.addText(text);
    xml.add('</si>');
    // A copy, since a slice would keep alive the whole chunk that it was read from.
    indexes.set(` ${text}`.slice(1), indexes.size);
    return indexes.size - 1;
  }

  /** The whole part. */
  end(): Uint8Array {
    this.xml.add('</sst>');
    return this.xml.take();
  }
}
