import { TextEncoder } from '../../platform/bytes';
import type { SheetLayout, SheetValue } from '../../rows/sheet-rows';
import { Pacer } from '../../sequence/pacer';
import { CellStyles } from './cell-styles';
import { ColumnWidths } from './column-widths';
import { DropDowns } from './drop-downs';
import { packageParts, sheetPart, STRINGS_PART, STYLES_PART } from './package-parts';
import { SharedStrings } from './shared-strings';
import { SheetData } from './sheet-data';
import { NO_LAYOUT, sheetEnd, sheetStart } from './sheet-frame';
import { checkRowFits } from './sheet-limits';
import { type ZipOutput, ZipWriter } from './zip-writer';

const ENCODER = new TextEncoder();
/** A sheet states its widths before its rows, so this much XML is held back while they are measured. */
const MEASURED_SIZE = 1 << 20;
const PIECE_SIZE = 1 << 18;

/** Streams rows as a workbook of one visible sheet. Each piece is compressed while the next is being made. */
export class XlsxWriter {
  private readonly styles = new CellStyles();
  private readonly strings = new SharedStrings();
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
