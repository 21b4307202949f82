import { SheetCell } from '../../convert/sheet-cell';
import { sourceError } from '../../errors';
import { shown } from '../../printable';
import type { Block, Cell, RowOptions } from '../book';
import {
  errorCell,
  FALSE_CELL,
  isoCell,
  LONG_INTEGER,
  NUMERAL,
  TRUE_CELL,
  UNCALCULATED_CELL,
} from '../cells';
import { damaged } from '../faults';
import type { NumberFormat } from '../number-format';
import { MAX_SHEET_WIDTH, SheetExtent } from '../sheet-extent';
import { TextList } from './texts';

// What an entry of a batch is, and so what its value means.
/** The start of a row, whose line is the value. */
export const ROW = 0;
/** The index of a shared string. */
const SHARED_TEXT = 1;
const BOOLEAN = 2;
/** For these four, the index of a text of the batch. */
const [OWN_TEXT, ERROR, ISO_DATE, LONG_NUMBER] = [3, 4, 5, 6];
/** A number. Each further kind is a number with the next of the workbook's formats. */
export const NUMBER = 7;
export const KIND_SHIFT = 16;
export const COLUMN_MASK = (1 << KIND_SHIFT) - 1;

const BATCH_ENTRIES = 1 << 13;
const BATCH_CHARACTERS = 1 << 18;
const BYTES_PER_ENTRY = 12;
const BOOLEANS = new Map([
  ['1', 1],
  ['true', 1],
  ['0', 0],
  ['false', 0],
]);

/** Some whole rows of a sheet, at 12 bytes for each value. No object is made for a cell until it is read. */
export interface CellBatch {
  /** For each entry, its kind and its column. */
  tags: Int32Array;
  values: Float64Array;
  texts: TextList;
  lastLine: number;
}

/** What the cells of a sheet refer to. */
export interface CellTables {
  strings: TextList;
  formats: NumberFormat[];
}

/** The cell of an entry. */
export function cellAt({ tags, values, texts }: CellBatch, at: number, tables: CellTables): Cell {
  const kind = tags[at] >> KIND_SHIFT;
  const value = values[at];
  if (kind >= NUMBER) return tables.formats[kind - NUMBER].read(value);
  if (kind === SHARED_TEXT) return tables.strings.at(value);
  if (kind === BOOLEAN) return value ? TRUE_CELL : FALSE_CELL;
  const text = texts.at(value);
  if (kind === OWN_TEXT) return text;
  if (kind === ERROR) return errorCell(text);
  return kind === ISO_DATE ? isoCell(text) : new SheetCell('number', text, Number(text));
}

/** The cells of a batch, each with its place. */
export function blocksOf(batch: CellBatch, tables: CellTables): Block[] {
  const blocks: Block[] = [];
  let row = 0;
  batch.tags.forEach((tag, at) => {
    const column = tag & COLUMN_MASK;
    if (tag === ROW) row = batch.values[at] - 1;
    else blocks.push({ top: row, left: column, bottom: row, right: column, cell: cellAt(batch, at, tables) });
  });
  return blocks;
}

/** What the XML says of one cell. */
export interface CellElement {
  type: string;
  style: number;
  hasFormula: boolean;
  value: string | undefined;
  inlineText: string | undefined;
}

/** Collects the values of a sheet in batches, and notes what must be known before its first row is given. */
export class BatchBuilder {
  readonly extent: SheetExtent;
  /** The complete batches. Whoever reads one removes it. */
  readonly batches: CellBatch[] = [];
  /** Roughly how many bytes all the batches so far take. */
  size = 0;
  /** How many rows have a value. */
  rowCount = 0;
  /** How many shared strings the values need. */
  neededStrings = 0;
  longestText = 0;
  isInOrder = true;
  private tags = new Int32Array(BATCH_ENTRIES * 2);
  private values = new Float64Array(BATCH_ENTRIES * 2);
  private texts = new TextList();
  private count = 0;
  private characters = 0;
  /** The line that values go to, or 0 between rows. */
  private line = 0;
  private lastLine = 0;
  private rowStart = 0;
  private rowCharacters = 0;
  private right = 0;

  /** `formatOfStyle` has the index of each style's number format. */
  constructor(
    private readonly formatOfStyle: readonly number[],
    private readonly options: RowOptions,
  ) {
    this.extent = new SheetExtent(options.maxColumns);
  }

  addNumber(line: number, column: number, style: number, value: number): void {
    const { formatOfStyle } = this;
    this.add(line, column, NUMBER + (style < formatOfStyle.length ? formatOfStyle[style] : 0), value);
  }

  addSharedText(line: number, column: number, index: number): void {
    if (index >= this.neededStrings) this.neededStrings = index + 1;
    this.add(line, column, SHARED_TEXT, index);
  }

  /** Adds a cell of any kind, unless it has only a style. */
  addElement(
    line: number,
    column: number,
    { type, style, hasFormula, value, inlineText }: CellElement,
  ): void {
    const text = value ?? '';
    const boolean = type === 'b' ? BOOLEANS.get(text.trim().toLowerCase()) : undefined;
    if (inlineText !== undefined && (type === 'inlineStr' || text === '')) {
      this.addText(line, column, OWN_TEXT, inlineText);
    } else if (text === '' && hasFormula && !(type === 'str' && value !== undefined)) {
      this.addText(line, column, ERROR, UNCALCULATED_CELL.text);
    } else if (type === 'n') {
      if (LONG_INTEGER.test(text)) this.addText(line, column, LONG_NUMBER, text);
      else if (NUMERAL.test(text)) this.addNumber(line, column, style, Number(text));
      else if (text !== '') this.addText(line, column, OWN_TEXT, text);
    } else if (type === 's') {
      if (/^\s*\d+(\.0*)?\s*$/.test(text)) this.addSharedText(line, column, Number(text));
      else if (text !== '')
        throw damaged(`a cell in row ${line} refers to the text ${shown(text)}, which it lacks`);
    } else if (boolean !== undefined) {
      this.add(line, column, BOOLEAN, boolean);
    } else if (type === 'str' || type === 'inlineStr' || type === 'b' || type === 'd') {
      this.addText(line, column, type === 'd' && text !== '' ? ISO_DATE : OWN_TEXT, text);
    } else this.addText(line, column, ERROR, (type === 'e' && text) || '#ERROR!');
  }

  endRow(): void {
    if (this.line === 0) return;
    const row = this.line - 1;
    this.extent.add({ top: row, left: 0, bottom: row, right: this.right }, this.count - this.rowStart);
    this.rowCount++;
    this.characters += this.rowCharacters;
    this.line = this.rowCharacters = this.right = 0;
    if (this.count >= BATCH_ENTRIES || this.characters >= BATCH_CHARACTERS) this.endBatch();
  }

  /** Completes a batch with the rows that have ended. Call it once more when no more will. */
  endBatch(): void {
    const count = this.line === 0 ? this.count : this.rowStart - 1;
    if (count === 0) return;
    const [tags, values, texts] = [this.tags.slice(0, count), this.values.slice(0, count), this.texts.seal()];
    this.batches.push({ tags, values, texts, lastLine: this.extent.height });
    this.size += count * BYTES_PER_ENTRY + this.characters + texts.count * 4;
    this.longestText = Math.max(this.longestText, texts.longest);
    this.texts = new TextList();
    this.count = this.characters = 0;
  }

  private addText(line: number, column: number, kind: number, text: string): void {
    if (line !== this.line) this.startRow(line);
    const { maxRecordSize } = this.options;
    if ((this.rowCharacters += text.length) > maxRecordSize)
      throw sourceError('sheet-row-too-long', { maxRecordSize }, { line });
    this.add(line, column, kind, this.texts.add(text));
  }

  private add(line: number, column: number, kind: number, value: number): void {
    if (line !== this.line) this.startRow(line);
    if (column > this.right) this.right = column;
    if (this.count === this.tags.length) this.grow();
    this.tags[this.count] = (kind << KIND_SHIFT) | column;
    this.values[this.count++] = value;
  }

  private startRow(line: number): void {
    this.endRow();
    if (line <= this.lastLine) this.isInOrder = false;
    this.line = this.lastLine = line;
    this.tags[this.count] = ROW;
    this.values[this.count++] = line;
    this.rowStart = this.count;
  }

  private grow(): void {
    if (this.count - this.rowStart > MAX_SHEET_WIDTH)
      throw damaged(`its row ${this.line} has more cells than columns`);
    const [tags, values] = [new Int32Array(this.count * 2), new Float64Array(this.count * 2)];
    tags.set(this.tags);
    values.set(this.values);
    [this.tags, this.values] = [tags, values];
  }
}
