import { SheetCell } from '../../convert/sheet-cell';
import { sourceError } from '../../errors';
import { TextDecoder } from '../../platform/bytes';
import type { Book, Cell, Grid, SheetEntry } from '../book';
import {
  currencyIn,
  debitOrCreditIn,
  errorCell,
  FALSE_CELL,
  isoCell,
  LONG_INTEGER,
  numberCell,
  TRUE_CELL,
  UNCALCULATED_CELL,
} from '../cells';
import { UsualPrefixes } from '../container/xml-namespaces';
import { scanPart, type XmlAttributes, type XmlHandler } from '../container/xml-scanner';
import type { ZipArchive } from '../container/zip-archive';
import { brokenStructure, damaged } from '../faults';
import { gridBook } from '../grid-rows';
import { type DateSystem, numberFormat } from '../number-format';
import type { Task } from '../task';
import type { UnpackBudget } from '../unpack-budget';

/** These hold paragraphs or tables that are no part of a sheet's values. */
const SKIPPED_ELEMENTS =
  /^(draw:|office:annotation$|text:ruby-text$|table:(shapes|dde-links|tracked-changes)$|office:master-styles$)/;
const STYLE_ELEMENTS = /^(style:|number:|table:null-date$)/;

const ERROR_TEXT = /^(#(NULL!|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|N\/A)|Err:\d+)$/;

const OASIS = 'urn:oasis:names:tc:opendocument:xmlns';
/** The usual prefix of each namespace that is read. */
const NAMESPACES = new Map([
  ...['office', 'table', 'text', 'style'].map((name) => [`${OASIS}:${name}:1.0`, name] as const),
  [`${OASIS}:drawing:1.0`, 'draw'],
  [`${OASIS}:datastyle:1.0`, 'number'],
  ['urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0', 'calcext'],
]);
const MAX_DIGITS = 30;
/** The longest string that V8 can make. A count of spaces may claim more. */
const MAX_STRING_LENGTH = 2 ** 29 - 24;

/**
 * An OpenDocument spreadsheet. SheetJS is not used here: it makes an object for every repeat of a cell, takes
 * hidden sheets for visible, and drops values that have no displayed text.
 */
export function* odsBook(archive: ZipArchive): Task<Book> {
  const manifest = archive.find('META-INF/manifest.xml');
  if (manifest && new TextDecoder().decode(yield* archive.bytesOf(manifest)).includes(':encryption-data')) {
    throw sourceError('password-protected', { format: 'ods' });
  }
  const reader = new OdsReader(archive.budget);
  for (const name of ['styles.xml', 'content.xml']) {
    const part = archive.find(name);
    if (part) yield* scanPart(archive, part, 'held', new UsualPrefixes(reader, NAMESPACES));
  }
  yield* archive.measureRest();
  const sheets = reader.sheets.map(({ name, isHidden }) => ({ name, isHidden, hasCells: true }));
  return gridBook(sheets, (position) => reader.sheets[position]);
}

class OdsReader implements XmlHandler {
  readonly sheets: (Omit<SheetEntry, 'hasCells'> & Grid)[] = [];
  private readonly styles = new OdsStyles();
  /** The style of the cells that name none, for the columns up to each `end`. */
  private columnStyles: { end: number; style: string | undefined }[] = [];
  private row = 0;
  private rowCount = 1;
  private rowStyle: string | undefined;
  private column = 0;
  private cell: XmlAttributes = new Map();
  private displayed: string | undefined;
  private isInParagraph = false;
  private isInFormatText = false;

  constructor(private readonly budget: UnpackBudget) {}

  get wantsText(): boolean {
    return this.isInParagraph || this.isInFormatText;
  }

  text(text: string): void {
    if (this.isInParagraph) this.displayed += text;
    else this.styles.addText(text);
  }

  open(name: string, attributes: XmlAttributes): boolean {
    if (SKIPPED_ELEMENTS.test(name)) return false;
    switch (name) {
      case 'table:table': {
        const isHidden = this.styles.isHidden(attributes);
        this.sheets.push({
          name: attributes.get('table:name') ?? '',
          isHidden,
          blocks: [],
          merges: [],
          hiddenRows: [],
        });
        [this.row, this.columnStyles] = [0, []];
        break;
      }
      case 'table:table-column': {
        const end =
          (this.columnStyles.at(-1)?.end ?? 0) + countOf(attributes, 'table:number-columns-repeated');
        this.columnStyles.push({ end, style: attributes.get('table:default-cell-style-name') });
        break;
      }
      case 'number:text':
        this.isInFormatText = true;
        break;
      case 'table:table-row':
        [this.rowCount, this.column] = [countOf(attributes, 'table:number-rows-repeated'), 0];
        this.rowStyle = attributes.get('table:default-cell-style-name');
        if (/^(collapse|filter)$/.test(attributes.get('table:visibility') ?? ''))
          this.sheets.at(-1)?.hiddenRows.push({ top: this.row, bottom: this.row + this.rowCount - 1 });
        break;
      case 'table:table-cell':
      case 'table:covered-table-cell':
        [this.cell, this.displayed] = [attributes, undefined];
        break;
      case 'text:p':
      case 'text:h':
        [this.displayed, this.isInParagraph] = [
          this.displayed === undefined ? '' : `${this.displayed}\n`,
          true,
        ];
        break;
      case 'text:s':
        this.addText(' ', countOf(attributes, 'text:c'));
        break;
      case 'text:tab':
      case 'text:line-break':
        this.addText(name === 'text:tab' ? '\t' : '\n', 1);
        break;
      default:
        if (STYLE_ELEMENTS.test(name)) this.styles.enter(name, attributes);
    }
    return true;
  }

  close(name: string): void {
    if (name === 'text:p' || name === 'text:h') this.isInParagraph = false;
    else if (name === 'number:text') this.isInFormatText = false;
    else if (name === 'table:table-row') this.row += this.rowCount;
    else if (name === 'table:table-cell' || name === 'table:covered-table-cell') this.addCell();
  }

  private addText(character: string, count: number): void {
    this.budget.spend(count);
    if (!this.isInParagraph) return;
    if ((this.displayed?.length ?? 0) + count > MAX_STRING_LENGTH) throw brokenStructure();
    this.displayed += character.repeat(count);
  }

  private addCell(): void {
    const { row: top, column: left } = this;
    const sheet = this.sheets.at(-1);
    if (!sheet) throw brokenStructure();
    const { blocks, merges } = sheet;
    this.column += countOf(this.cell, 'table:number-columns-repeated');
    const cell = odsCell(
      this.cell,
      this.displayed,
      this.styles,
      () =>
        this.cell.get('table:style-name') ??
        this.rowStyle ??
        this.columnStyles.find(({ end }) => left < end)?.style,
    );
    if (cell === undefined) return;
    blocks.push({ top, left, bottom: top + this.rowCount - 1, right: this.column - 1, cell });
    const bottom = top + countOf(this.cell, 'table:number-rows-spanned') - 1;
    const right = left + countOf(this.cell, 'table:number-columns-spanned') - 1;
    if (bottom > top || right > left) merges.push({ top, left, bottom, right });
  }
}

function countOf(attributes: XmlAttributes, name: string): number {
  const count = Number(attributes.get(name) ?? 1);
  if (!Number.isInteger(count) || count < 0) throw damaged(`its ${name} is not a count`);
  return Math.max(count, 1);
}

/** The value of an OpenDocument cell with these attributes and this displayed text; `undefined` if it is empty. */
function odsCell(
  attributes: XmlAttributes,
  displayed: string | undefined,
  styles: OdsStyles,
  cellStyle: () => string | undefined,
): Cell | undefined {
  const type = attributes.get('office:value-type');
  const isFormula = attributes.has('table:formula');
  if (type === 'error' || attributes.get('calcext:value-type') === 'error')
    return errorCell(displayed || '#ERROR!');
  // Programs other than LibreOffice mark an error by its text alone.
  if (isFormula && displayed && ERROR_TEXT.test(displayed)) return errorCell(displayed);
  const cell =
    typedValue(type, attributes, displayed, (value) => styles.readNumber(cellStyle(), value, displayed)) ??
    displayed ??
    (isFormula ? UNCALCULATED_CELL : undefined);
  if (typeof cell !== 'object' || cell.kind !== 'number') return cell;
  if (type === 'percentage') {
    return new SheetCell(
      'number',
      cell.text,
      cell.value,
      '%',
      /[.,](\d+)\s*%/.exec(displayed ?? '')?.[1].length ?? 0,
    );
  }
  const side = debitOrCreditIn(displayed ?? '');
  const showsSide = side && !styles.showsSignAsSide(cellStyle());
  const currency =
    currencyIn(displayed ?? '') ?? (type === 'currency' ? attributes.get('office:currency') : undefined);
  const unit = showsSide ? side : currency;
  return unit ? new SheetCell('number', cell.text, cell.value, unit) : cell;
}

function typedValue(
  type: string | undefined,
  attributes: XmlAttributes,
  displayed: string | undefined,
  readNumber: (value: number) => Cell,
): Cell | undefined {
  const isNumber = type === 'float' || type === 'percentage' || type === 'currency';
  const value = attributes.get(isNumber ? 'office:value' : `office:${type}-value`);
  if (!value) return type === 'string' && !displayed ? value : undefined;
  if (type === 'date' || type === 'time') return isoCell(value);
  if (type === 'boolean') return /^(false|0)$/i.test(value) ? FALSE_CELL : TRUE_CELL;
  if (!isNumber || Number.isNaN(Number(value))) return value;
  return LONG_INTEGER.test(value) ? new SheetCell('number', value, Number(value)) : readNumber(Number(value));
}

type StyledNumberReader = (value: number, displayed: string | undefined) => Cell;

/** What the styles of an OpenDocument spreadsheet say about its sheets and its numbers. */
class OdsStyles {
  private readonly hiddenSheetStyles = new Set<string | undefined>();
  private readonly dataStyleNames = new Map<string | undefined, string | undefined>();
  private readonly readers = new Map<string | undefined, StyledNumberReader>();
  /** The `Dr` or `Cr` that a data style shows, and the style that it leaves positive numbers to. */
  private readonly sides = new Map<string | undefined, string>();
  private readonly positiveStyles = new Map<string | undefined, string | undefined>();
  private dateSystem: DateSystem = 1899;
  /** The name of the style that is being read. */
  private current: string | undefined;

  /** Takes note of an element, if it affects styles. */
  enter(element: string, attributes: XmlAttributes): void {
    if (element.endsWith('style')) this.current = attributes.get('style:name');
    const readAs = (format: string): unknown =>
      this.readers.set(this.current, (value) => numberFormat(format, this.dateSystem).read(value));
    if (element === 'style:style')
      this.dataStyleNames.set(this.current, attributes.get('style:data-style-name'));
    else if (element === 'number:date-style') readAs('yyyy');
    else if (element === 'number:time-style')
      readAs(attributes.get('number:truncate-on-overflow') === 'false' ? '[h]' : 'h');
    else if (element === 'number:number') this.readers.set(this.current, paddedReader(attributes));
    else if (element === 'style:map' && !this.positiveStyles.has(this.current))
      this.positiveStyles.set(this.current, attributes.get('style:apply-style-name'));
    else if (attributes.get('table:display') === 'false') this.hiddenSheetStyles.add(this.current);
    else if (attributes.get('table:date-value') === '1904-01-01') this.dateSystem = 1904;
  }

  /** Takes note of text that the current data style shows. */
  addText(text: string): void {
    const side = debitOrCreditIn(text);
    if (side) this.sides.set(this.current, side);
  }

  /** Whether a cell style shows `Dr` or `Cr` only in place of a sign. */
  showsSignAsSide(cellStyle: string | undefined): boolean {
    const own = this.dataStyleNames.get(cellStyle);
    const positive = this.positiveStyles.get(own);
    return positive !== undefined && this.sides.get(positive) !== this.sides.get(own);
  }

  isHidden(sheet: XmlAttributes): boolean {
    return this.hiddenSheetStyles.has(sheet.get('table:style-name'));
  }

  /** The cell of a plain number, which some programs make a date by its style alone. */
  readNumber(cellStyle: string | undefined, value: number, displayed: string | undefined): Cell {
    const dataStyle = this.dataStyleNames.get(cellStyle);
    return ((dataStyle && this.readers.get(dataStyle)) || numberCell)(value, displayed);
  }
}

function paddedReader(attributes: XmlAttributes): StyledNumberReader {
  const [width, places] = ['number:min-integer-digits', 'number:decimal-places'].map((name) =>
    Math.min(Math.abs(Number(attributes.get(name))) || 0, MAX_DIGITS),
  );
  // Spreadsheet programs store the text as the style shows it. Libraries store the bare number, or none.
  return (value, displayed = String(value)) => {
    if (displayed !== String(value)) return numberCell(value, displayed);
    return numberCell(
      value,
      value.toFixed(places).replace(/\d+/, (whole) => whole.padStart(width, '0')),
    );
  };
}
