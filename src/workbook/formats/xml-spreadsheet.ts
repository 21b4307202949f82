import { DAY } from '../../convert/dates/calendar';
import { SheetCell } from '../../convert/sheet-cell';
import { shown } from '../../printable';
import type { Book, Cell, Grid, SheetEntry } from '../book';
import {
  errorCell,
  FALSE_CELL,
  isoCell,
  LONG_INTEGER,
  NUMERAL,
  timeCell,
  TRUE_CELL,
  UNCALCULATED_CELL,
} from '../cells';
import { localName, withLineFeeds } from '../container/xml-scanner';
import { damaged } from '../faults';
import { gridBook } from '../grid-rows';
import { numberFormat, type NumberFormat } from '../number-format';

const NAMED_FORMATS = new Map([
  ['General Number', 'General'],
  ['Fixed', '0.00'],
  ['Standard', '#,##0.00'],
  ['Currency', '#,##0.00'],
  ['Euro Currency', '[$€]#,##0.00'],
  ['Percent', '0.00%'],
  ['Scientific', '0.00E+00'],
  ...['Yes/No', 'True/False', 'On/Off'].map((name) => [name, 'General'] as const),
  ...['General', 'Long', 'Medium', 'Short'].map((length) => [`${length} Date`, 'yyyy-mm-dd'] as const),
  ...['Long', 'Medium', 'Short'].map((length) => [`${length} Time`, 'h:mm:ss'] as const),
]);
/** A time of day or a duration is stored as a moment after this one. */
const DAY_ZERO = Date.UTC(1899, 11, 31);
const GENERAL = numberFormat('General', 1900);
const MAX_DEPTH = 1000;

/** An element's attributes, by their names without a prefix. */
type LocalAttributes = Record<string, string | undefined>;

/** Reads XML Spreadsheet 2003. A cell has the type that the file gives it. */
export class XmlSpreadsheet {
  hasInputEnded = false;
  private readonly sheets: (SheetEntry & Grid)[] = [];
  private readonly formats = new Map<string | undefined, NumberFormat | undefined>();
  private readonly openNames: string[] = [];
  private styleId: string | undefined;
  private columnStyles: { first: number; last: number; id: string | undefined }[] = [];
  private row = { top: -1, bottom: -1, styleId: undefined as string | undefined };
  private right = -1;
  private cell: LocalAttributes = {};
  private data: { type: string | undefined; text: string } | undefined;
  private isInData = false;

  onopentag(qualified: string, given: Record<string, string>): void {
    const attributes: LocalAttributes = {};
    for (const key in given) attributes[localName(key)] = given[key];
    const [parent, name] = [this.openNames.at(-1), localName(qualified)];
    if (this.openNames.push(name) > MAX_DEPTH) throw malformed();
    if (name === 'Style')
      this.formats.set((this.styleId = attributes.ID), this.formats.get(attributes.Parent));
    else if (name === 'NumberFormat' && parent === 'Style' && attributes.Format !== undefined) {
      this.formats.set(
        this.styleId,
        numberFormat(NAMED_FORMATS.get(attributes.Format) ?? attributes.Format, 1900),
      );
    } else if (name === 'Worksheet') {
      this.sheets.push({
        name: attributes.Name ?? '',
        isHidden: false,
        hasCells: true,
        blocks: [],
        merges: [],
        hiddenRows: [],
      });
      [this.columnStyles, this.row.bottom] = [[], -1];
    } else if (name === 'Column' && parent === 'Table') {
      const first = indexOf(attributes, this.columnStyles.at(-1)?.last ?? -1);
      this.columnStyles.push({ first, last: first + countOf(attributes.Span), id: attributes.StyleID });
    } else if (name === 'Row' && parent === 'Table') {
      const top = indexOf(attributes, this.row.bottom);
      [this.row, this.right] = [
        { top, bottom: top + countOf(attributes.Span), styleId: attributes.StyleID },
        -1,
      ];
      if (attributes.Hidden === '1') this.sheets.at(-1)?.hiddenRows.push({ top, bottom: this.row.bottom });
    } else if (name === 'Cell' && this.openNames.includes('Table')) {
      if (parent !== 'Row' || this.openNames.at(-3) !== 'Table') throw malformed();
      [this.cell, this.data] = [attributes, undefined];
    } else if (name === 'Data' && parent === 'Cell')
      [this.data, this.isInData] = [{ type: attributes.Type, text: '' }, true];
  }

  ontext(text: string): void {
    const sheet = this.sheets.at(-1);
    if (this.isInData && this.data) this.data.text += text;
    else if (sheet && this.openNames.at(-1) === 'Visible') sheet.isHidden ||= text.includes('Hidden');
  }

  onclosetag(): void {
    if (this.hasInputEnded) throw damaged('its XML has no end, as if the file was cut short');
    const name = this.openNames.pop() ?? '';
    if (name === 'Data') this.isInData = false;
    else if (name === 'Cell' && this.openNames.at(-2) === 'Table') this.addCell();
    // The parser closes an element by itself when an outer one ends. Inside a value, that is text lost to a stray `<`.
    else if (this.isInData && !/^(B|I|U|S|Font|Span|Sub|Sup)$/i.test(name)) throw malformed();
  }

  /** The sheets that were read, as a workbook. */
  book(): Book {
    const sheets = this.sheets.map(({ name, isHidden, hasCells }) => ({ name, isHidden, hasCells }));
    return gridBook(sheets, (position) => this.sheets[position]);
  }

  private addCell(): void {
    const { cell: attributes, row } = this;
    const sheet = this.sheets.at(-1);
    if (!sheet) throw malformed();
    const [top, left] = [row.top, indexOf(attributes, this.right)];
    const [bottom, right] = [top + countOf(attributes.MergeDown), left + countOf(attributes.MergeAcross)];
    this.right = right;
    const cell = this.data ? this.cellOf(this.data, left) : attributes.Formula && UNCALCULATED_CELL;
    if (cell === undefined) return;
    sheet.blocks.push({ top, left, bottom: top, right: left, cell });
    if (bottom > top || right > left) sheet.merges.push({ top, left, bottom, right });
  }

  private cellOf({ type, text }: { type: string | undefined; text: string }, column: number): Cell {
    if (type === 'Error') return errorCell(text || '#ERROR!');
    if (type === 'Boolean' && /^(0|1|true|false)$/i.test(text))
      return /[1t]/i.test(text) ? TRUE_CELL : FALSE_CELL;
    if (type === 'Number' && LONG_INTEGER.test(text)) return new SheetCell('number', text, Number(text));
    if (type === 'Number' && NUMERAL.test(text)) return this.formatAt(column).read(Number(text));
    if (type !== 'DateTime') return withLineFeeds(text);
    const cell = isoCell(text.trim());
    if (typeof cell === 'string' || cell.kind !== 'date') return cell;
    const days = (cell.value - DAY_ZERO) / DAY;
    if (days >= 0 && days < 1) return timeCell(days);
    // Excel counts a 29 February 1900.
    const asSerial = days > 0 ? this.formatAt(column).read(days < 60 ? days : days + 1) : cell;
    return typeof asSerial === 'object' && asSerial.kind === 'time' ? asSerial : cell;
  }

  private formatAt(column: number): NumberFormat {
    const id =
      this.cell.StyleID ??
      this.row.styleId ??
      this.columnStyles.find(({ first, last }) => column >= first && column <= last)?.id;
    return this.formats.get(id ?? 'Default') ?? GENERAL;
  }
}

/** The position that an element names, counted from 0, or else the one after `last`. */
function indexOf({ Index }: LocalAttributes, last: number): number {
  return Index === undefined ? last + 1 : countOf(Index) - 1;
}

function countOf(text = '0'): number {
  if (!/^\s*\d{1,9}\s*$/.test(text)) throw damaged(`its index or span ${shown(text)} is not a count`);
  return Number(text);
}

function malformed(): Error {
  return damaged('its content is not well-formed XML');
}
