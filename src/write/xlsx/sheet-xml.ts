import { sourceError } from '../../errors';
import {
  END_OF_EXACT,
  type SheetColumn,
  type SheetLayout,
  type SheetValue,
  TEXT_FORMAT,
  WHOLE_FORMAT,
} from './sheet-values';
import {
  type CellStyles,
  GENERAL_STYLE,
  HEADER_STYLE,
  MAIN_NAMESPACE,
  RIGHT_HEADER_STYLE,
  type SharedStringWriter,
  TEXT_STYLE,
  WRAPPED_STYLE,
  XML_DECLARATION,
} from './workbook-parts';
import { escapeControlCodes, escapeXml, Markup, XmlBytes } from './xml-bytes';

const [MAX_SHEET_ROWS, MAX_SHEET_COLUMNS] = [1_048_576, 16_384];
const MAX_TEXT_LENGTH = 32_767;
const ESCAPE_LENGTH = '_x0000_'.length;

const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
  '<selection pane="bottomLeft" activeCell="A2" sqref="A2"/></sheetView></sheetViews>';

/** The layout of rows that come with none. */
export const NO_LAYOUT: SheetLayout = { hasHeader: false, columns: [] };

/** From here up, Excel's General format shows an exponent. */
const FIRST_WITH_EXPONENT = 1e11;
/** After so many consecutive misses, a column's texts are no longer looked for among the shared strings. */
const MAX_MISSES = 100;
/** Excel needs no format for a boolean, and LibreOffice would show 1 and 0. */
const BOOLEAN_FORMAT = '"TRUE";"TRUE";"FALSE"';

const [ROW_START, ROW_START_END, ROW_END] = ['<row r="', '">', '</row>'].map((xml) => new Markup(xml));
const VALUE_END = new Markup('</v></c>');
const TEXT_STYLES = [GENERAL_STYLE, TEXT_STYLE, HEADER_STYLE, RIGHT_HEADER_STYLE, WRAPPED_STYLE];
const SHARED_STARTS = TEXT_STYLES.map((style) => new Markup(`" s="${style}" t="s"><v>`));
const INLINE_STARTS = TEXT_STYLES.map((style) => new Markup(`" s="${style}" t="inlineStr"><is>`));
const INLINE_END = new Markup('</is></c>');

const MAX_INLINE_LIST_LENGTH = 255;
// An inline list has no way to escape a separator, and its entries are read as if they were typed.
const PLAIN_WORDS = /^(?!(?:true|false)$)(?!.*_x)\p{L}[\p{L}\p{M}\d _.()&/-]*(?<! )$/iu;

/** Throws unless a sheet has this row, with so many cells. */
export function checkRowFits(line: number, width: number): void {
  if (line > MAX_SHEET_ROWS) throw sourceError('too-many-sheet-rows', { limit: MAX_SHEET_ROWS }, { line });
  if (width > MAX_SHEET_COLUMNS)
    throw sourceError('too-many-sheet-columns', { limit: MAX_SHEET_COLUMNS }, { line });
}

/** Throws unless a cell holds this text. Escapes count, since some readers cut the text before they undo them. */
function checkTextFits(text: string, line: number): void {
  if (text.length * ESCAPE_LENGTH > MAX_TEXT_LENGTH && escapeControlCodes(text).length > MAX_TEXT_LENGTH) {
    throw sourceError(
      'sheet-text-too-long',
      { limit: MAX_TEXT_LENGTH, escapeLength: ESCAPE_LENGTH },
      { line },
    );
  }
}

/** `A` for 0, and `AA` for 26. */
function columnLetters(index: number): string {
  const last = String.fromCharCode(0x41 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

/** The XML before a sheet's rows. A column's style holds for every cell that is not written. */
export function sheetStart(layout: SheetLayout, widths: readonly number[], styles: CellStyles): string {
  const columns = widths.map((width, index) => {
    const format = layout.columns[index]?.format;
    const style = format === undefined ? '' : ` style="${styles.styleOf(format)}"`;
    return `<col min="${index + 1}" max="${index + 1}" width="${width}"${style} customWidth="1"/>`;
  });
  return (
    `${XML_DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}">${layout.hasHeader ? FROZEN_HEADER : ''}` +
    `${columns.length > 0 ? `<cols>${columns.join('')}</cols>` : ''}<sheetData>`
  );
}

/** The XML after a sheet's rows. */
export function sheetEnd({ columns }: SheetLayout, validations: string): string {
  // Excel would flag `00501` in a text column, and offer to make it 501.
  const textColumns = columns.flatMap(({ format }, index) =>
    format === TEXT_FORMAT ? `${columnLetters(index)}1:${columnLetters(index)}${MAX_SHEET_ROWS}` : [],
  );
  const unflagged =
    textColumns.length > 0
      ? `<ignoredErrors><ignoredError sqref="${textColumns.join(' ')}" numberStoredAsText="1"/></ignoredErrors>`
      : '';
  return `</sheetData>${validations}${unflagged}</worksheet>`;
}

/** Turns rows into `<row>` elements. Text goes into text cells, which a spreadsheet never runs. */
export class SheetData {
  readonly xml = new XmlBytes();
  /** The start of a cell's tag, for each column so far. */
  private readonly cellStarts: Markup[] = [];
  /** For each column, how many texts in a row the shared strings have not had. */
  private readonly misses: number[] = [];
  /** By style. Even the default style is stated, or LibreOffice would give the cell its column's. */
  private readonly numberStarts: Markup[] = [];
  private booleanStart: Markup | undefined;

  constructor(
    private readonly styles: CellStyles,
    private readonly strings: SharedStringWriter,
  ) {}

  /** A header row comes with the columns that it names. */
  addRow(cells: readonly SheetValue[], line: number, headerColumns?: readonly SheetColumn[]): void {
    checkRowFits(line, cells.length);
    if (cells.length === 0) return;
    const { xml, cellStarts } = this;
    // A sheet is only as wide as its cells, and positions counted from the end depend on that.
    const newLastColumn = cells.length > cellStarts.length ? cells.length - 1 : -1;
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
      if (cell === '' && index !== newLastColumn) continue;
      xml.addMarkup(cellStarts[index]);
      xml.addMarkup(rowNumber);
      if (typeof cell === 'string') {
        checkTextFits(cell, line);
        this.addText(
          cell,
          index,
          headerColumns
            ? headerStyle(headerColumns[index])
            : cell === ''
              ? GENERAL_STYLE
              : cell.includes('\n')
                ? WRAPPED_STYLE
                : TEXT_STYLE,
        );
      } else if (typeof cell === 'number') this.addNumber(cell, this.styleOfNumber(cell));
      else if (typeof cell === 'boolean') this.addBoolean(cell);
      else this.addNumber(cell.value, this.styles.styleOf(cell.format));
    }
    xml.addMarkup(ROW_END);
  }

  private addText(text: string, column: number, style: number): void {
    const { xml, misses } = this;
    const index = misses[column] < MAX_MISSES ? this.strings.indexOf(text) : undefined;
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

/** The drop-down lists of a sheet. A list that cannot be written inline gets a column of a hidden sheet. */
export class DropDowns {
  /** The `<dataValidations>` element, or nothing. */
  readonly xml: string;
  private readonly listSheet: string;
  private readonly lists: (readonly SheetValue[])[] = [];

  constructor({ columns, hasHeader }: SheetLayout, sheetName: string) {
    this.listSheet = sheetName.toLowerCase() === 'lists' ? 'Choices' : 'Lists';
    const rules = columns.flatMap(({ choices = [] }, index) => {
      if (choices.length === 0) return [];
      const letters = columnLetters(index);
      return (
        '<dataValidation type="list" allowBlank="1" showErrorMessage="1"' +
        ` sqref="${letters}${hasHeader ? 2 : 1}:${letters}${MAX_SHEET_ROWS}">` +
        `<formula1>${escapeXml(inlineList(choices) ?? this.addList(choices))}</formula1></dataValidation>`
      );
    });
    this.xml =
      rules.length === 0
        ? ''
        : `<dataValidations count="${rules.length}">${rules.join('')}</dataValidations>`;
  }

  /** The name of the hidden sheet, if one is needed. */
  get hiddenSheet(): string | undefined {
    return this.lists.length > 0 ? this.listSheet : undefined;
  }

  *hiddenRows(): Generator<SheetValue[]> {
    for (let row = 0; this.lists.some((list) => row < list.length); row++) {
      yield this.lists.map((list) => list[row] ?? null);
    }
  }

  private addList(choices: readonly SheetValue[]): string {
    const letters = columnLetters(this.lists.push(choices) - 1);
    return `${this.listSheet}!$${letters}$1:$${letters}$${choices.length}`;
  }
}

function inlineList(choices: readonly SheetValue[]): string | undefined {
  if (!choices.every(isPlain)) return undefined;
  const list = choices.join(',');
  return list.length <= MAX_INLINE_LIST_LENGTH ? `"${list}"` : undefined;
}

function isPlain(choice: SheetValue): choice is string | number {
  return typeof choice === 'string' ? PLAIN_WORDS.test(choice) : choice === ((choice as number) | 0);
}
