import { escapeControlCodes, escapeXml } from './escape-xml';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const MAIN_NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
export const [STYLES_PART, STRINGS_PART] = ['xl/styles.xml', 'xl/sharedStrings.xml'];

const WORKBOOK_PART = 'xl/workbook.xml';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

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
