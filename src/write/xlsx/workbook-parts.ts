import { GENERAL_FORMAT, TEXT_FORMAT, WHOLE_FORMAT } from './sheet-values';
import { escapeControlCodes, escapeXml, XmlBytes } from './xml-bytes';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const MAIN_NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
export const [STYLES_PART, STRINGS_PART] = ['xl/styles.xml', 'xl/sharedStrings.xml'];

const WORKBOOK_PART = 'xl/workbook.xml';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** The styles that every workbook has. */
export const [GENERAL_STYLE, TEXT_STYLE, HEADER_STYLE, RIGHT_HEADER_STYLE, WRAPPED_STYLE] = [0, 1, 2, 3, 4];

const STANDARD_FORMAT_IDS = new Map([
  [GENERAL_FORMAT, 0],
  [WHOLE_FORMAT, 1],
  ['0.00', 2],
  ['0%', 9],
  ['0.00%', 10],
  [TEXT_FORMAT, 49],
]);
const FIRST_OWN_FORMAT_ID = 164;
const FONT = '<sz val="11"/><name val="Calibri"/><family val="2"/>';

const MAX_STRINGS = 1 << 14;
const MAX_BYTES = 1 << 20;

type Part = readonly [name: string, kind: string];

/** The name in the archive of the sheet at this index. */
export function sheetPart(index: number): string {
  return `xl/worksheets/sheet${index + 1}.xml`;
}

/** The parts that say what a workbook of these sheets holds, by name. Only the first sheet is visible. */
export function packageParts(sheetNames: readonly string[]): [name: string, xml: string][] {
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

function workbook(sheetNames: readonly string[]): string {
  const sheets = sheetNames.map(
    (name, index) =>
      `<sheet name="${escapeXml(escapeControlCodes(name))}" sheetId="${index + 1}"` +
      `${index > 0 ? ' state="hidden"' : ''} r:id="rId${index + 1}"/>`,
  );
  return (
    `${XML_DECLARATION}<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONSHIPS}">` +
    `<workbookPr date1904="0"/><bookViews><workbookView/></bookViews><sheets>${sheets.join('')}</sheets></workbook>`
  );
}

/** Gives each number format a style when it is first used. */
export class CellStyles {
  private readonly formats = [GENERAL_FORMAT, TEXT_FORMAT, TEXT_FORMAT, TEXT_FORMAT, TEXT_FORMAT];
  private readonly styles = new Map([
    [GENERAL_FORMAT, GENERAL_STYLE],
    [TEXT_FORMAT, TEXT_STYLE],
  ]);

  styleOf(format: string): number {
    let style = this.styles.get(format);
    if (style === undefined) this.styles.set(format, (style = this.formats.push(format) - 1));
    return style;
  }

  /** The whole part. Excel demands the two fills, although nothing uses them. */
  toXml(): string {
    const own = this.formats.filter((format) => !STANDARD_FORMAT_IDS.has(format));
    const idOf = (format: string): number =>
      STANDARD_FORMAT_IDS.get(format) ?? FIRST_OWN_FORMAT_ID + own.indexOf(format);
    const codes = own.map((code) => `<numFmt numFmtId="${idOf(code)}" formatCode="${escapeXml(code)}"/>`);
    const styles = this.formats.map((format, style) => styleXml(style, idOf(format)));
    return [
      `${XML_DECLARATION}<styleSheet xmlns="${MAIN_NAMESPACE}">`,
      list('numFmts', codes),
      list('fonts', [`<font>${FONT}</font>`, `<font><b/>${FONT}</font>`]),
      list(
        'fills',
        ['none', 'gray125'].map((type) => `<fill><patternFill patternType="${type}"/></fill>`),
      ),
      list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
      list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      list('cellXfs', styles),
      list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      '</styleSheet>',
    ].join('');
  }
}

function styleXml(style: number, formatId: number): string {
  const isBold = style === HEADER_STYLE || style === RIGHT_HEADER_STYLE;
  const start =
    `<xf numFmtId="${formatId}" fontId="${isBold ? 1 : 0}" fillId="0" borderId="0" xfId="0"` +
    `${formatId === 0 ? '' : ' applyNumberFormat="1"'}${isBold ? ' applyFont="1"' : ''}`;
  if (style === WRAPPED_STYLE) return `${start} applyAlignment="1"><alignment wrapText="1"/></xf>`;
  return style === RIGHT_HEADER_STYLE
    ? `${start} applyAlignment="1"><alignment horizontal="right"/></xf>`
    : `${start}/>`;
}

function list(name: string, items: readonly string[]): string {
  return items.length === 0 ? '' : `<${name} count="${items.length}">${items.join('')}</${name}>`;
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
