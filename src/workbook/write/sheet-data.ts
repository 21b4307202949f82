import { END_OF_EXACT } from '../../rows/sheet-numbers';
import { type SheetValue, WHOLE_FORMAT } from '../../rows/sheet-rows';
import { type CellStyles, GENERAL_STYLE, HEADER_STYLE, TEXT_STYLE } from './cell-styles';
import { columnLetters } from './column-letters';
import { isPlainText, textElement } from './escape-xml';
import type { SharedStrings } from './shared-strings';
import { checkRowFits, checkTextFits } from './sheet-limits';
import { Markup, XmlBytes } from './xml-bytes';

/** From here up, Excel's General format shows an exponent. */
const FIRST_WITH_EXPONENT = 1e11;

const [ROW_START, ROW_START_END, ROW_END] = ['<row r="', '">', '</row>'].map((xml) => new Markup(xml));
const VALUE_END = new Markup('</v></c>');
const [TRUE_CELL, FALSE_CELL] = [1, 0].map((value) => new Markup(`" t="b"><v>${value}</v></c>`));
const INLINE_START = new Markup(`" s="${TEXT_STYLE}" t="inlineStr"><is><t>`);
const INLINE_END = new Markup('</t></is></c>');
const SHARED_STARTS = [GENERAL_STYLE, TEXT_STYLE, HEADER_STYLE].map(
  (style) => new Markup(`" s="${style}" t="s"><v>`),
);

/** Turns rows into `<row>` elements. Text goes into text cells, which a spreadsheet never runs. */
export class SheetData {
  readonly xml = new XmlBytes();
  /** One for each column so far. */
  private readonly cellStarts: Markup[] = [];
  /** By style. */
  private readonly numberStarts = [new Markup('"><v>')];

  constructor(
    private readonly styles: CellStyles,
    private readonly strings: SharedStrings,
  ) {}

  addRow(cells: readonly SheetValue[], line: number, isHeader = false): void {
    checkRowFits(line, cells.length);
    const { xml, cellStarts } = this;
    // A sheet is only as wide as its cells, and positions counted from the end depend on that.
    const widening = cells.length > cellStarts.length ? cells.length - 1 : -1;
    while (cellStarts.length < cells.length) {
      cellStarts.push(new Markup(`<c r="${columnLetters(cellStarts.length)}`));
    }
    const rowNumber = new Markup(String(line));
    xml.addMarkup(ROW_START);
    xml.addMarkup(rowNumber);
    xml.addMarkup(ROW_START_END);
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] ?? '';
      if (cell === '' && index !== widening) continue;
      xml.addMarkup(cellStarts[index]);
      xml.addMarkup(rowNumber);
      if (typeof cell === 'string') {
        checkTextFits(cell, line);
        this.addText(cell, isHeader ? HEADER_STYLE : cell === '' ? GENERAL_STYLE : TEXT_STYLE);
      } else if (typeof cell === 'number') this.addNumber(cell, this.styleOfNumber(cell));
      else if (typeof cell === 'boolean') xml.addMarkup(cell ? TRUE_CELL : FALSE_CELL);
      else this.addNumber(cell.value, this.styles.styleOf(cell.format));
    }
    xml.addMarkup(ROW_END);
  }

  private addText(text: string, style: number): void {
    const { xml } = this;
    const index = this.strings.indexOf(text);
    if (index !== undefined) {
      xml.addMarkup(SHARED_STARTS[style]);
      xml.addNumber(index);
      xml.addMarkup(VALUE_END);
    } else if (style === TEXT_STYLE && isPlainText(text)) {
      xml.addMarkup(INLINE_START);
      xml.add(text);
      xml.addMarkup(INLINE_END);
    } else {
      xml.add(`" s="${style}" t="inlineStr"><is>${textElement(text)}</is></c>`);
    }
  }

  private addNumber(value: number, style: number): void {
    const { xml } = this;
    xml.addMarkup((this.numberStarts[style] ??= new Markup(`" s="${style}"><v>`)));
    xml.addNumber(value);
    xml.addMarkup(VALUE_END);
  }

  /** A barcode must not show as `4.00638E+12`, which is also what saving it as CSV would keep. */
  private styleOfNumber(value: number): number {
    const size = Math.abs(value);
    if (size < FIRST_WITH_EXPONENT || size >= END_OF_EXACT) return GENERAL_STYLE;
    return this.styles.styleOf(Number.isInteger(value) ? WHOLE_FORMAT : '0.0##');
  }
}
