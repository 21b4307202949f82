import { TextEncoder } from '../../platform/bytes';
import { Pacer } from '../../sequence/run';
import { isDate } from '../../type-guards';
import type { Sink } from '../destination';
import type { CheckedCell, RowEncoder } from '../writable-cells';
import { ColumnWidths } from './column-widths';
import { sheetDate, sheetInteger, type SheetLayout, type SheetValue } from './sheet-values';
import { checkRowFits, DropDowns, NO_LAYOUT, SheetData, sheetEnd, sheetStart } from './sheet-xml';
import {
  CellStyles,
  packageParts,
  SharedStringWriter,
  sheetPart,
  STRINGS_PART,
  STYLES_PART,
} from './workbook-parts';
import { type ZipEntryWriter, ZipWriter } from './zip-writer';

const ENCODER = new TextEncoder();
/** A sheet states its widths before its rows, so this much XML is held back while they are measured. */
const MEASURED_SIZE = 1 << 20;
const CHUNK_SIZE = 1 << 18;

/** Streams rows as a workbook of one visible sheet. Each chunk is compressed while the next is being made. */
export class XlsxEncoder implements RowEncoder {
  private readonly styles = new CellStyles();
  private readonly strings = new SharedStringWriter();
  private readonly data = new SheetData(this.styles, this.strings);
  private readonly pacer = new Pacer();
  private readonly dropDowns: DropDowns;
  private readonly zip: ZipWriter;
  /** The widths are measured until the sheet's entry in the archive starts. */
  private sheet: ColumnWidths | ZipEntryWriter;
  private hasValues = false;
  private compressing: Promise<void> | undefined;

  /** Rows that come with a `layout` hold sheet values already. */
  constructor(
    private readonly sink: Sink,
    private readonly sheetName: string,
    private readonly layout: SheetLayout = NO_LAYOUT,
  ) {
    this.zip = new ZipWriter((bytes) => sink.write(bytes));
    this.dropDowns = new DropDowns(layout, sheetName);
    this.sheet = new ColumnWidths(layout.columns);
  }

  add(cells: readonly CheckedCell[], line: number): Promise<void> | undefined {
    const { data, sheet, layout, pacer } = this;
    // Many rows may pass before the next write would report it.
    this.sink.failure.throwIfAborted();
    const values = layout === NO_LAYOUT ? cells.map(sheetValueOf) : (cells as SheetValue[]);
    const isHeader = line === 1 && layout.hasHeader;
    data.addRow(values, line, isHeader ? layout.columns : undefined);
    this.hasValues = !isHeader;
    const isMeasuring = sheet instanceof ColumnWidths;
    if (isMeasuring) sheet.measure(values, isHeader);
    if (data.xml.length >= (isMeasuring ? MEASURED_SIZE : CHUNK_SIZE)) return this.flush(true).then(() => {});
    return pacer.isDue() ? pacer.pause() : undefined;
  }

  async end(): Promise<void> {
    const { zip, dropDowns } = this;
    this.data.xml.add(sheetEnd(this.layout, dropDowns.xml));
    const sheet = await this.flush(!this.hasValues);
    await this.compressing;
    await sheet.end();
    if (dropDowns.hiddenSheet !== undefined) await zip.addEntry(sheetPart(1), this.hiddenSheet());
    await zip.addEntry(STYLES_PART, ENCODER.encode(this.styles.toXml()));
    await zip.addEntry(STRINGS_PART, this.strings.end());
    await zip.end();
  }

  destroy(): void {
    this.zip.destroy();
  }

  /** Starts to compress the rows so far, and gives the entry that they go to. */
  private async flush(expectsMore: boolean): Promise<ZipEntryWriter> {
    if (this.sheet instanceof ColumnWidths)
      this.sheet = await this.startSheet(this.sheet.widths(expectsMore));
    await this.compressing;
    this.compressing = this.sheet.write(this.data.xml.take());
    // The next flush reports a failure.
    this.compressing.catch(() => {});
    return this.sheet;
  }

  private async startSheet(widths: readonly number[]): Promise<ZipEntryWriter> {
    const { zip } = this;
    checkRowFits(1, widths.length);
    const names = [this.sheetName, this.dropDowns.hiddenSheet ?? []].flat();
    for (const [name, xml] of packageParts(names)) await zip.addEntry(name, ENCODER.encode(xml));
    const sheet = await zip.startEntry(sheetPart(0));
    await sheet.write(ENCODER.encode(sheetStart(this.layout, widths, this.styles)));
    return sheet;
  }

  private hiddenSheet(): Uint8Array {
    const data = new SheetData(this.styles, this.strings);
    data.xml.add(sheetStart(NO_LAYOUT, [], this.styles));
    let line = 0;
    for (const row of this.dropDowns.hiddenRows()) data.addRow(row, ++line);
    data.xml.add(sheetEnd(NO_LAYOUT, ''));
    return data.xml.take();
  }
}

function sheetValueOf(cell: CheckedCell): SheetValue {
  if (typeof cell === 'bigint') return sheetInteger(cell) ?? String(cell);
  if (isDate(cell)) return sheetDate(cell.getTime(), cell) ?? cell.toISOString();
  return cell ?? null;
}
