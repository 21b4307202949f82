import { TextEncoder } from '../../platform/bytes';
import { openGzip } from '../../platform/compression';
import { Pacer } from '../../sequence/pacer';
import { isDate } from '../../type-guards';
import type { Sink } from '../sink';
import type { CheckedCell, RowEncoder } from '../writable-cells';
import { ColumnWidths } from './column-widths';
import { DropDowns } from './drop-downs';
import { sheetDate, sheetInteger, type SheetLayout, type SheetValue } from './sheet-values';
import { checkRowFits, NO_LAYOUT, SheetData, sheetEnd, sheetStart } from './sheet-xml';
import {
  CellStyles,
  packageParts,
  SharedStringWriter,
  sheetPart,
  STRINGS_PART,
  STYLES_PART,
} from './workbook-parts';
import { type ZipOutput, ZipWriter } from './zip-writer';

const ENCODER = new TextEncoder();
/** A sheet states its widths before its rows, so this much XML is held back while they are measured. */
const MEASURED_SIZE = 1 << 20;
const PIECE_SIZE = 1 << 18;

/** Streams rows as a workbook of one visible sheet. Each piece is compressed while the next is being made. */
export class XlsxWriter {
  private readonly styles = new CellStyles();
  private readonly strings = new SharedStringWriter();
  private readonly data = new SheetData(this.styles, this.strings);
  private readonly pacer = new Pacer();
  private readonly dropDowns: DropDowns;
  private readonly zip: ZipWriter;
  /** Until the sheet has started. */
  private widths: ColumnWidths | undefined;
  private hasValues = false;
  private compressing: Promise<void> | undefined;

  constructor(
    output: ZipOutput,
    private readonly sheetName: string,
    private readonly layout: SheetLayout = NO_LAYOUT,
  ) {
    this.zip = new ZipWriter(output);
    this.dropDowns = new DropDowns(layout, sheetName);
    this.widths = new ColumnWidths(layout.columns);
  }

  /** Gives a promise when the caller must wait before the next row. */
  add(cells: readonly SheetValue[], line: number): Promise<void> | undefined {
    const { data, widths, pacer } = this;
    const isHeader = line === 1 && this.layout.hasHeader;
    data.addRow(cells, line, isHeader ? this.layout.columns : undefined);
    widths?.measure(cells, isHeader);
    this.hasValues = !isHeader;
    if (data.xml.length >= (widths ? MEASURED_SIZE : PIECE_SIZE)) return this.flush(true);
    return pacer.isDue() ? pacer.pause() : undefined;
  }

  /** Writes all that follows the last row. */
  async end(): Promise<void> {
    const { zip, dropDowns } = this;
    this.data.xml.add(sheetEnd(this.layout, dropDowns.xml));
    await this.flush(!this.hasValues);
    await this.compressing;
    await zip.endEntry();
    if (dropDowns.hiddenSheet !== undefined) await zip.addEntry(sheetPart(1), this.hiddenSheet());
    await zip.addEntry(STYLES_PART, ENCODER.encode(this.styles.toXml()));
    await zip.addEntry(STRINGS_PART, this.strings.end());
    await zip.end();
  }

  /** Gives up a workbook that will not be ended. */
  destroy(): void {
    this.zip.destroy();
  }

  private async flush(expectsMore: boolean): Promise<void> {
    if (this.widths) await this.start(this.widths.widths(expectsMore));
    await this.compressing;
    this.compressing = this.zip.write(this.data.xml.take());
    // The next flush reports a failure.
    this.compressing.catch(() => {});
  }

  private async start(widths: readonly number[]): Promise<void> {
    const { zip } = this;
    this.widths = undefined;
    checkRowFits(1, widths.length);
    const names = [this.sheetName, this.dropDowns.hiddenSheet ?? []].flat();
    for (const [name, xml] of packageParts(names)) await zip.addEntry(name, ENCODER.encode(xml));
    await zip.startEntry(sheetPart(0));
    await zip.write(ENCODER.encode(sheetStart(this.layout, widths, this.styles)));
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

/** Streams rows to a sink as a workbook. Rows that come with a `layout` hold sheet values already. */
export class XlsxEncoder implements RowEncoder {
  private readonly writer: XlsxWriter;

  constructor(
    private readonly sink: Sink,
    sheetName: string,
    private readonly layout: SheetLayout | undefined,
  ) {
    this.writer = new XlsxWriter({ openGzip, write: (bytes) => sink.write(bytes) }, sheetName, layout);
  }

  add(cells: readonly CheckedCell[], line: number): Promise<void> | undefined {
    // Many rows may pass before the next write would tell.
    this.sink.failure.throwIfAborted();
    return this.writer.add(this.layout ? (cells as SheetValue[]) : cells.map(sheetValueOf), line);
  }

  end(): Promise<void> {
    return this.writer.end();
  }

  destroy(): void {
    this.writer.destroy();
  }
}

function sheetValueOf(cell: CheckedCell): SheetValue {
  if (typeof cell === 'bigint') return sheetInteger(cell) ?? String(cell);
  if (isDate(cell)) return sheetDate(cell.getTime(), cell) ?? cell.toISOString();
  return cell ?? null;
}
