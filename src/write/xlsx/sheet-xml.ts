import { sourceError } from '../../errors';
import type { FormattedNumber } from '../writable-cells';
import type { CellLook, CellStyles } from './cell-styles';
import {
  END_OF_EXACT,
  GENERAL_FORMAT,
  type SheetColumn,
  type SheetLayout,
  type SheetValue,
  SpecialCell,
  TEXT_FORMAT,
  WHOLE_FORMAT,
} from './sheet-values';
import { MAIN_NAMESPACE, type SharedStringWriter, XML_DECLARATION } from './workbook-parts';
import { escapeControlCodes, escapeXml, Markup, XmlBytes } from './xml-bytes';

/** How many rows a sheet holds. */
export const MAX_SHEET_ROWS = 1_048_576;
const MAX_SHEET_COLUMNS = 16_384;
const MAX_TEXT_LENGTH = 32_767;
const ESCAPE_LENGTH = '_x0000_'.length;

/** The layout of rows that come with none. */
export const NO_LAYOUT: SheetLayout = { headerLine: 0, columns: [] };

/** From here up, Excel's General format shows an exponent. */
const FIRST_WITH_EXPONENT = 1e11;
/** After so many consecutive misses, a column's texts are no longer looked for among the shared strings. */
const MAX_MISSES = 100;
/** Excel needs no format for a boolean, and LibreOffice would show 1 and 0. */
const BOOLEAN_FORMAT = '"TRUE";"TRUE";"FALSE"';

const [ROW_START, ROW_START_END, ROW_END] = ['<row r="', '">', '</row>'].map((xml) => new Markup(xml));
const VALUE_END = new Markup('</v></c>');

const INLINE_END = new Markup('</is></c>');

/** Throws unless a sheet has this row, with so many cells. */
export function checkRowFits(line: number, width: number): void {
  if (line > MAX_SHEET_ROWS) throw sourceError('too-many-sheet-rows', { limit: MAX_SHEET_ROWS }, { line });
  if (width > MAX_SHEET_COLUMNS)
    throw sourceError('too-many-sheet-columns', { limit: MAX_SHEET_COLUMNS }, { line });
}

/** Whether a cell holds this text. Escapes count, since some readers cut the text before they undo them. */
function fitsCell(text: string): boolean {
  return text.length * ESCAPE_LENGTH <= MAX_TEXT_LENGTH || escapeControlCodes(text).length <= MAX_TEXT_LENGTH;
}

/** `A` for 0, and `AA` for 26. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(0x41 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

/** The XML before a sheet's rows. A column's style holds for every cell that is not written. */
export function sheetStart(layout: SheetLayout, widths: readonly number[], styles: CellStyles): string {
  const columns = widths.map((width, index) => {
    const column = layout.columns.at(index);
    const style = column ? ` style="${styles.styleOf(column.format ?? GENERAL_FORMAT, lookOf(column))}"` : '';
    return `<col min="${index + 1}" max="${index + 1}" width="${width}"${style} customWidth="1"/>`;
  });
  return (
    `${XML_DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}">${frozenHeader(layout)}` +
    `${columns.length > 0 ? `<cols>${columns.join('')}</cols>` : ''}<sheetData>`
  );
}

function frozenHeader({ headerLine }: SheetLayout): string {
  if (headerLine === 0) return '';
  const first = `A${headerLine + 1}`;
  return (
    `<sheetViews><sheetView workbookViewId="0"><pane ySplit="${headerLine}" topLeftCell="${first}" activePane="bottomLeft" state="frozen"/>` +
    `<selection pane="bottomLeft" activeCell="${first}" sqref="${first}"/></sheetView></sheetViews>`
  );
}

/** The cells that get filter buttons. A spreadsheet finds the rows below them by itself. */
export function filterOf({ headerLine, columns }: SheetLayout): string | undefined {
  return headerLine > 0 && columns.length > 0
    ? `$A$${headerLine}:$${columnLetters(columns.length - 1)}$${headerLine}`
    : undefined;
}

/** The XML after a sheet's rows. */
export function sheetEnd(layout: SheetLayout, validations: string): string {
  const { columns } = layout;
  const filter = filterOf(layout)?.replaceAll('$', '');
  // Excel would flag `00501` in a text column, and offer to make it 501.
  const textColumns = columns.flatMap(({ format }, index) =>
    format === TEXT_FORMAT ? `${columnLetters(index)}1:${columnLetters(index)}${MAX_SHEET_ROWS}` : [],
  );
  const unflagged =
    textColumns.length > 0
      ? `<ignoredErrors><ignoredError sqref="${textColumns.join(' ')}" numberStoredAsText="1"/></ignoredErrors>`
      : '';
  return `</sheetData>${filter ? `<autoFilter ref="${filter}"/>` : ''}${validations}${unflagged}</worksheet>`;
}

/** The markup between a cell's address and its value, for the cells of one column that have one look. */
class CellStarts {
  readonly shared: Markup;
  readonly inline: Markup;
  readonly empty: Markup;
  private readonly byFormat = new Map<string, Markup>();
  private last: { format: string; markup: Markup } | undefined;
  private readonly variants = new Map<string, CellStarts>();

  constructor(
    private readonly styles: CellStyles,
    private readonly look: CellLook,
    private readonly columnFormat: string,
  ) {
    const style = styles.styleOf(TEXT_FORMAT, look);
    this.shared = new Markup(`" s="${style}" t="s"><v>`);
    this.empty = new Markup(`" s="${this.styleOf(columnFormat)}" t="s"><v>`);
    this.inline = new Markup(`" s="${style}" t="inlineStr"><is>`);
  }

  /** For a number or a boolean. Even the default style is stated, or LibreOffice would give the cell its column's. */
  number(format: string): Markup {
    if (this.last?.format === format) return this.last.markup;
    let markup = this.byFormat.get(format);
    if (!markup)
      this.byFormat.set(
        format,
        (markup = new Markup(
          `" s="${this.styleOf(format)}"${format === BOOLEAN_FORMAT ? ' t="b"' : ''}><v>`,
        )),
      );
    this.last = { format, markup };
    return markup;
  }

  styleOf(format: string): number {
    return this.styles.styleOf(format, this.look);
  }

  /** The same column, with wrapped text or in another role. */
  as(variant: 'wrapped' | NonNullable<CellLook['role']>): CellStarts {
    let starts = this.variants.get(variant);
    const look = { ...this.look, ...(variant === 'wrapped' ? { wraps: true } : { role: variant }) };
    if (!starts) this.variants.set(variant, (starts = new CellStarts(this.styles, look, this.columnFormat)));
    return starts;
  }
}

/** Turns rows into `<row>` elements. Text goes into text cells, which a spreadsheet never runs. */
export class SheetData {
  readonly xml = new XmlBytes();
  /** For each column so far: the start of a cell's tag, its styles, and how many texts in a row the shared strings have not had. */
  private readonly columns: { tag: Markup; starts: CellStarts; misses: number }[] = [];

  constructor(
    private readonly styles: CellStyles,
    private readonly strings: SharedStringWriter,
    private readonly layout: SheetLayout,
  ) {}

  /** If it throws, nothing of the row has been added. */
  addRow(cells: readonly (SheetValue | SpecialCell)[], line: number): void {
    checkRowFits(line, cells.length);
    if (cells.length === 0) return;
    const { xml, columns, layout } = this;
    // A sheet is only as wide as its cells, and positions counted from the end depend on that.
    const newLastColumn = cells.length > columns.length ? cells.length - 1 : -1;
    while (columns.length < cells.length) {
      const known = layout.columns.at(columns.length);
      const starts = new CellStarts(this.styles, lookOf(known), known?.format ?? GENERAL_FORMAT);
      columns.push({ tag: new Markup(`<c r="${columnLetters(columns.length)}`), starts, misses: 0 });
    }
    const isHeader = line <= layout.headerLine;
    const rowNumber = new Markup(String(line));
    const start = xml.length;
    xml.addMarkup(ROW_START);
    xml.addMarkup(rowNumber);
    xml.addMarkup(ROW_START_END);
    for (let index = 0; index < cells.length; index++) {
      let cell = cells[index] ?? '';
      if (cell === '' && index !== newLastColumn && !isHeader) continue;
      const column = columns[index];
      let { starts } = column;
      if (isHeader) starts = starts.as(layout.columns[index]?.isRequired ? 'required' : 'header');
      xml.addMarkup(column.tag);
      xml.addMarkup(rowNumber);
      if (typeof cell === 'object' && cell instanceof SpecialCell) {
        if (cell.isMarked) starts = starts.as('marked');
        if (cell.isError) {
          xml.add(
            `" s="${starts.styleOf(GENERAL_FORMAT)}" t="e"><v>${escapeXml(cell.value as string)}</v></c>`,
          );
          continue;
        }
        cell = cell.value ?? '';
      }
      if (typeof cell !== 'string') this.addNumber(cell, starts);
      else if (fitsCell(cell))
        this.addText(cell, column, cell.includes('\n') ? starts.as('wrapped') : starts);
      else {
        xml.length = start;
        throw sourceError(
          'sheet-text-too-long',
          { limit: MAX_TEXT_LENGTH, escapeLength: ESCAPE_LENGTH },
          { line },
        );
      }
    }
    xml.addMarkup(ROW_END);
  }

  private addText(text: string, column: { misses: number }, starts: CellStarts): void {
    const { xml } = this;
    const index = column.misses < MAX_MISSES ? this.strings.indexOf(text) : undefined;
    if (index === undefined) {
      column.misses++;
      xml.addMarkup(starts.inline);
      xml.addText(text);
      xml.addMarkup(INLINE_END);
    } else {
      column.misses = 0;
      // An empty text must not make a text cell of what is typed into a column of numbers.
      xml.addMarkup(text === '' ? starts.empty : starts.shared);
      xml.addDigits(false, index, 0);
      xml.addMarkup(VALUE_END);
    }
  }

  private addNumber(cell: number | boolean | FormattedNumber, starts: CellStarts): void {
    const { xml } = this;
    xml.addMarkup(
      starts.number(
        typeof cell === 'number'
          ? formatOfNumber(cell)
          : typeof cell === 'boolean'
            ? BOOLEAN_FORMAT
            : cell.format,
      ),
    );
    xml.addNumber(typeof cell === 'object' ? cell.value : Number(cell));
    xml.addMarkup(VALUE_END);
  }
}

/** A barcode must not show as `4.00638E+12`, which is also what saving it as CSV would keep. */
function formatOfNumber(value: number): string {
  const size = Math.abs(value);
  if (size < FIRST_WITH_EXPONENT || size >= END_OF_EXACT) return GENERAL_FORMAT;
  return Number.isInteger(value) ? WHOLE_FORMAT : '0.0##';
}

/** All cells of a column are aligned alike, whatever their types. */
function lookOf(column: SheetColumn | undefined): CellLook {
  return column ? { align: column.isNumeric ? 'right' : 'left' } : {};
}
