import { GENERAL_FORMAT, TEXT_FORMAT, WHOLE_FORMAT } from './sheet-values';
import { MAIN_NAMESPACE, XML_DECLARATION } from './workbook-parts';
import { escapeXml } from './xml-bytes';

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
const FONTS = [FONT, `<b/>${FONT}`, `<b/>${FONT.replace('<name', '<color rgb="FFFFFFFF"/><name')}`];
/** Excel demands the first two, although nothing uses them. */
const FILLS = [
  '<patternFill patternType="none"/>',
  '<patternFill patternType="gray125"/>',
  ...['DDE6F2', '1F4E79', 'FFC7CE'].map(
    (colour) => `<patternFill patternType="solid"><fgColor rgb="FF${colour}"/></patternFill>`,
  ),
];
/** The font and the fill of each role. */
const ROLES = { plain: [0, 0], header: [1, 2], required: [2, 3], marked: [0, 4] } as const;

/** How a cell looks, beside its number format. */
export interface CellLook {
  readonly role?: keyof typeof ROLES;
  /** Default: as the spreadsheet aligns the cell's type. */
  readonly align?: 'left' | 'right';
  readonly wraps?: boolean;
}

/** Gives each number format and look a style when they are first used. */
export class CellStyles {
  private readonly styles = new Map<string, number>();
  private readonly ownFormats = new Map<string, number>();

  constructor() {
    this.styleOf(GENERAL_FORMAT);
    this.styleOf(TEXT_FORMAT);
  }

  styleOf(format: string, { role = 'plain', align, wraps }: CellLook = {}): number {
    const { styles, ownFormats } = this;
    const formatId =
      STANDARD_FORMAT_IDS.get(format) ?? ownFormats.get(format) ?? FIRST_OWN_FORMAT_ID + ownFormats.size;
    if (formatId >= FIRST_OWN_FORMAT_ID) ownFormats.set(format, formatId);
    const [font, fill] = ROLES[role];
    // The filter's button would cover the end of a header, and text would touch the number to its left.
    const indent = align === 'left' ? 1 : font > 0 ? 2 : 0;
    const horizontal = align ? ` horizontal="${align}" indent="${indent}"` : '';
    const alignment = horizontal + (wraps ? ' wrapText="1"' : '');
    const xml =
      `<xf numFmtId="${formatId}" fontId="${font}" fillId="${fill}" borderId="0" xfId="0"` +
      `${formatId ? ' applyNumberFormat="1"' : ''}${font ? ' applyFont="1"' : ''}${fill ? ' applyFill="1"' : ''}` +
      (alignment ? ` applyAlignment="1"><alignment${alignment}/></xf>` : '/>');
    const style = styles.get(xml) ?? styles.size;
    styles.set(xml, style);
    return style;
  }

  /** The whole part. */
  toXml(): string {
    return [
      `${XML_DECLARATION}<styleSheet xmlns="${MAIN_NAMESPACE}">`,
      list(
        'numFmts',
        [...this.ownFormats].map(
          ([code, id]) => `<numFmt numFmtId="${id}" formatCode="${escapeXml(code)}"/>`,
        ),
      ),
      list(
        'fonts',
        FONTS.map((font) => `<font>${font}</font>`),
      ),
      list(
        'fills',
        FILLS.map((fill) => `<fill>${fill}</fill>`),
      ),
      list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
      list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      list('cellXfs', [...this.styles.keys()]),
      list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      '</styleSheet>',
    ].join('');
  }
}

function list(name: string, items: readonly string[]): string {
  return items.length === 0 ? '' : `<${name} count="${items.length}">${items.join('')}</${name}>`;
}
