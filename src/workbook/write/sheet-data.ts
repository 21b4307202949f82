import { END_OF_EXACT } from '../../rows/sheet-numbers';
import { type SheetColumn, type SheetValue, WHOLE_FORMAT } from '../../rows/sheet-rows';
import { type CellStyles, GENERAL_STYLE, HEADER_STYLE, RIGHT_HEADER_STYLE, TEXT_STYLE } from './cell-styles';
import { columnLetters } from './column-letters';
import { Markup } from './markup';
import type { SharedStrings } from './shared-strings';
import { checkRowFits, checkTextFits } from './sheet-limits';
import { XmlBytes } from './xml-bytes';

/** From here up, Excel's General format shows an exponent. */
const FIRST_WITH_EXPONENT = 1e11;
/** After so many in a row, a column's texts are no longer looked for among the shared strings. */
const MOST_MISSES = 100;
/** Excel needs none for a boolean, and LibreOffice would show 1 and 0. */
const BOOLEAN_FORMAT = '"TRUE";"TRUE";"FALSE"';

const [ROW_START, ROW_START_END, ROW_END] = ['<row r="', '">', '</row>'].map((xml) => new Markup(xml));
const VALUE_END = new Markup('</v></c>');
const TEXT_STYLES = [GENERAL_STYLE, TEXT_STYLE, HEADER_STYLE, RIGHT_HEADER_STYLE];
const SHARED_STARTS = TEXT_STYLES.map((style) => new Markup(`" s="${style}" t="s"><v>`));
const INLINE_STARTS = TEXT_STYLES.map((style) => new Markup(`" s="${style}" t="inlineStr"><is>`));
const INLINE_END = new Markup('</is></c>');

/** Turns rows into `<row>` elements. Text goes into text cells, which a spreadsheet never runs. */
export class SheetData {
  readonly xml = new XmlBytes();
  /** One for each column so far. */
  private readonly cellStarts: Markup[] = [];
  private readonly misses: number[] = [];
  /** By style. Even the first is stated, or LibreOffice would give the cell its column's. */
  private readonly numberStarts: Markup[] = [];
  private booleanStart: Markup | undefined;

  constructor(
    private readonly styles: CellStyles,
    private readonly strings: SharedStrings,
  ) {}

  /** A header row comes with the columns that it names. */
  addRow(cells: readonly SheetValue[], line: number, named?: readonly SheetColumn[]): void {
    checkRowFits(line, cells.length);
    if (cells.length === 0) return;
    const { xml, cellStarts } = this;
    // A sheet is only as wide as its cells, and positions counted from the end depend on that.
    const widening = cells.length > cellStarts.length ? cells.length - 1 : -1;
    while (cellStarts.length < cells.length) {
      cellStarts.push(new Markup(`<c r="${columnLetters(cellStarts.length)}`));
      this.misses.push(0);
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
        this.addText(
          cell,
          index,
          named ? headerStyle(named[index]) : cell === '' ? GENERAL_STYLE : TEXT_STYLE,
        );
      } else if (typeof cell === 'number') this.addNumber(cell, this.styleOfNumber(cell));
      else if (typeof cell === 'boolean') this.addBoolean(cell);
      else this.addNumber(cell.value, this.styles.styleOf(cell.format));
    }
    xml.addMarkup(ROW_END);
  }

  private addText(text: string, column: number, style: number): void {
    const { xml, misses } = this;
    const index = misses[column] < MOST_MISSES ? this.strings.indexOf(text) : undefined;
    if (index === undefined) {
      misses[column]++;
      xml.addMarkup(INLINE_STARTS[style]);
      xml.addText(text);
      xml.addMarkup(INLINE_END);
    } else {
      misses[column] = 0;
      xml.addMarkup(SHARED_STARTS[style]);
      xml.addDigits(false, index, 0);
      xml.addMarkup(VALUE_END);
    }
  }

  private addBoolean(value: boolean): void {
    const { xml } = this;
    xml.addMarkup(
      (this.booleanStart ??= new Markup(`" s="${this.styles.styleOf(BOOLEAN_FORMAT)}" t="b"><v>`)),
    );
    xml.addNumber(Number(value));
    xml.addMarkup(VALUE_END);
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

function headerStyle({ isNumeric }: SheetColumn): number {
  return isNumeric ? RIGHT_HEADER_STYLE : HEADER_STYLE;
}
