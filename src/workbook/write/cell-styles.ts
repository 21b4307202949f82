import { GENERAL_FORMAT, TEXT_FORMAT, WHOLE_FORMAT } from '../../rows/sheet-rows';
import { escapeXml } from './escape-xml';
import { MAIN_NAMESPACE, XML_DECLARATION } from './package-parts';

/** The styles that every workbook has. */
export const [GENERAL_STYLE, TEXT_STYLE, HEADER_STYLE, RIGHT_HEADER_STYLE] = [0, 1, 2, 3];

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

/** Gives each number format a style as it first comes. */
export class CellStyles {
  private readonly formats = [GENERAL_FORMAT, TEXT_FORMAT, TEXT_FORMAT, TEXT_FORMAT];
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
  return style === RIGHT_HEADER_STYLE
    ? `${start} applyAlignment="1"><alignment horizontal="right"/></xf>`
    : `${start}/>`;
}

function list(name: string, items: readonly string[]): string {
  return items.length === 0 ? '' : `<${name} count="${items.length}">${items.join('')}</${name}>`;
}
