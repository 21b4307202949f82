/**
 * SheetJS misreads some valid XML without a word: it cuts `&#128512;` to 16 bits, unescapes a formula's text
 * twice, drops a CR before an LF, shifts all strings after an `<si/>`, and leaves out a formula that has no
 * result. So escapes reach it hidden behind a control code, and cells that it would lose as marked text.
 * `readMendedText` undoes both. Parts are handled as Latin-1, which keeps their UTF-8 bytes as they are.
 */
import { SheetCell } from '../../convert/sheet-cell';
import { shown } from '../../printable';
import type { Cell } from '../book';
import { isoCell } from '../cells/date-cell';
import { errorCell, UNCALCULATED_CELL } from '../cells/number-cell';
import { plainXml, unescapeXml } from '../container/xml-text';
import { damaged } from '../faults';
import type { MendedPart } from './sheetjs-book';
import { standardFormatId } from './standard-format-id';

const AMPERSAND = '\x01';
/** Followed by a letter for the kind of cell, and by its value. */
const MARK = '\x02';
// eslint-disable-next-line no-control-regex -- the two codes above must not come from the file
const ESCAPE = /[&\x01\x02]|_x([\da-fA-F]{4})_/g;
const ROOT = /<(?:\w+:)?(\w+)[\s/>]/;
// The look-ahead passes over the plain numbers and shared strings that nearly all cells are.
const UNUSUAL_CELL =
  /<((?:\w+:)?)c(?=[\s>])(?!(?: [rs]="\w+"| t="[ns]")*><v>-?\d{1,15}(?:\.\d+)?<\/v>)([^<>]*)(?<!\/)>(.*?)(?:<\/\1c>|$)/gs;
const FAR_COLUMN = /\sr=["'](?:[D-Z][A-Z]|[A-Z]{3})\d/;
const TYPE = /\st\s*=\s*["'](\w*)["']/;
const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/** An XML part as SheetJS should see it. */
export function mendXlsxPart(name: string, content: Buffer): MendedPart {
  const root = ROOT.exec(plainXml(content.toString('latin1', 0, 1 << 16)))?.[1] ?? '';
  if (/worksheets\/sheet[^/]*$/i.test(name) && root !== 'worksheet')
    throw damaged(`its part ${shown(name)} is no sheet`);
  const mend = MENDS.get(root);
  if (!mend) return { content, hasFarColumn: false };
  const xml = plainXml(content.toString('latin1')).trimEnd();
  const isWhole = new RegExp(`(</(\\w+:)?${root}\\s*|<(\\w+:)?${root}\\b[^<]*/)>$`).test(
    xml.slice(xml.lastIndexOf('<')),
  );
  if (!isWhole) throw damaged(`its part ${shown(name)} is cut short`);
  return {
    content: Buffer.from(mend(xml), 'latin1'),
    hasFarColumn: root === 'worksheet' && FAR_COLUMN.test(xml),
  };
}

/** The cell that a string from a mended part stands for. */
export function readMendedText(text: string): Cell {
  const plain = text.includes(AMPERSAND) ? unescapeXml(text.replaceAll(AMPERSAND, '&')) : text;
  if (!text.startsWith(MARK)) return plain;
  const [kind, value] = [plain[1], plain.slice(2)];
  if (kind === 'f') return UNCALCULATED_CELL;
  if (kind === 'd') return isoCell(value);
  return kind === 'n' ? new SheetCell('number', value, Number(value)) : errorCell(value || '#ERROR!');
}

const MENDS = new Map<string, (xml: string) => string>([
  ['sst', mendStrings],
  ['worksheet', mendSheet],
  ['styleSheet', mendStyles],
  // SheetJS prints a complaint about a name that it cannot parse.
  ['workbook', (xml) => xml.replace(/<(\/?)(?:\w+:)?definedName\b/g, '<$1ignored')],
]);

function mendText(xml: string): string {
  return xml
    .replace(ESCAPE, (found, code?: string) =>
      found === '&' ? AMPERSAND : `${AMPERSAND}#x${code ?? found.charCodeAt(0)};`,
    )
    .replace(/<((?:\w+:)?(?:si|t|row))(\s[^<>]*)?\/>/g, '<$1$2></$1>');
}

/** SheetJS finds one more string, an empty one, after the last end tag. It would hide a wrong index. */
function mendStrings(xml: string): string {
  const mended = mendText(xml);
  const end = mended.lastIndexOf('si>');
  return end < 0 ? '' : mended.slice(0, mended.lastIndexOf('<', end)) + mended.slice(end + 'si>'.length);
}

function mendSheet(xml: string): string {
  if (/<(?:\w+:)?sheetData>/.test(xml) && !/<\/(?:\w+:)?sheetData>/.test(xml))
    throw damaged('a sheet has no end');
  // SheetJS makes a cell for every address that a hyperlink covers.
  return mendText(xml)
    .replace(/<(?:\w+:)?hyperlink\s/g, '<ignored ')
    .replace(UNUSUAL_CELL, mendCell);
}

function mendCell(cell: string, prefix: string, attributes: string, body: string): string {
  const type = TYPE.exec(attributes)?.[1] ?? 'n';
  const hasInlineText = /<(?:\w+:)?is[\s>]/.test(body);
  // SheetJS looks for the cell's address in its text too.
  if (type === 'inlineStr' && hasInlineText) {
    return /r=["']/.test(body)
      ? cell.replace(/>[^<]+/g, (run) => run.replaceAll('=', `${AMPERSAND}#61;`))
      : cell;
  }
  const value = /<(?:\w+:)?v(?:\s[^<>]*)?(?<!\/)>([^<]*)|<(?:\w+:)?v\s*\/>/.exec(body);
  const text = value?.[1] ?? '';
  const asText = (content: string): string =>
    `<${prefix}c${attributes.replace(TYPE, '')} t="str"><v>${content}</v></${prefix}c>`;

  const isEmptyResult = type === 'str' && value !== null;
  if (text === '' && !isEmptyResult && /<(?:\w+:)?f[\s/>]/.test(body)) return asText(`${MARK}f`);
  if (type === 'e') return asText(`${MARK}e${text}`);
  if (text === '') return type === 'b' || type === 'd' ? asText('') : cell;
  if (type === 'd') return asText(`${MARK}d${text}`);
  if (type === 'n' && /^-?\d{16,300}$/.test(text)) return asText(`${MARK}n${text}`);
  // `parseFloat` would make 1 of "1,5".
  return type === 'inlineStr' || (type === 'n' && !NUMBER.test(text)) ? asText(text) : cell;
}

function mendStyles(xml: string): string {
  const [formats] = xml.split(/<(?:\w+:)?cellXfs[\s>]/, 1);
  const definitions = formats.matchAll(/<(?:\w+:)?numFmt\s[^<]*?numFmtId=["'](\d+)/g);
  const defined = new Set(Array.from(definitions, ([, id]) => id));
  return xml.replace(/(<(?:\w+:)?xf\s[^<>]*?numFmtId=["'])(\d+)/g, (whole, start: string, id: string) =>
    defined.has(id) ? whole : start + standardFormatId(Number(id)),
  );
}
