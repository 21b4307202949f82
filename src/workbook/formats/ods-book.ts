import { TextDecoder } from '../../platform/bytes';
import type { Book, Grid, SheetEntry } from '../book';
import type { ZipArchive } from '../container/zip-archive';
import { damaged, passwordProtected } from '../faults';
import { gridBook } from '../grid-rows';
import type { Task } from '../task';
import type { UnpackBudget } from '../unpack-budget';
import { type Attributes, scanPart, type XmlHandler } from '../xml/xml-scanner';
import { odsCell } from './ods-cell';
import { OdsStyles } from './ods-styles';

/** These hold paragraphs or tables that are no part of a sheet's values. */
const ASIDE =
  /^(draw:|office:annotation$|text:ruby-text$|table:(shapes|dde-links|tracked-changes)$|office:master-styles$)/;
const ABOUT_STYLES = /^(style:|number:|table:null-date$)/;

/**
 * An OpenDocument spreadsheet. SheetJS is not used here: it makes an object for every repeat of a cell,
 * takes hidden sheets for visible ones, and drops values that have no displayed text.
 */
export function* odsBook(archive: ZipArchive): Task<Book> {
  const manifest = archive.find('META-INF/manifest.xml');
  if (manifest && new TextDecoder().decode(yield* archive.bytesOf(manifest)).includes(':encryption-data')) {
    throw passwordProtected('workbook');
  }
  const reader = new OdsReader(archive.budget);
  for (const name of ['styles.xml', 'content.xml']) {
    const part = archive.find(name);
    if (part) yield* scanPart(archive, part, 'held', reader);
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
  private column = 0;
  private cell: Attributes = new Map();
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

  open(name: string, attributes: Attributes): boolean {
    if (ASIDE.test(name)) return false;
    switch (name) {
      case 'table:table': {
        const isHidden = this.styles.isHidden(attributes);
        this.sheets.push({ name: attributes.get('table:name') ?? '', isHidden, blocks: [], merges: [] });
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
        if (ABOUT_STYLES.test(name)) this.styles.enter(name, attributes);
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
    if (this.isInParagraph) this.displayed += character.repeat(count);
  }

  private addCell(): void {
    const { row: top, column: left } = this;
    const { blocks, merges } = this.sheets.at(-1)!;
    this.column += countOf(this.cell, 'table:number-columns-repeated');
    const cell = odsCell(
      this.cell,
      this.displayed,
      this.styles,
      () => this.columnStyles.find(({ end }) => left < end)?.style,
    );
    if (cell === undefined) return;
    blocks.push({ top, left, bottom: top + this.rowCount - 1, right: this.column - 1, cell });
    const bottom = top + countOf(this.cell, 'table:number-rows-spanned') - 1;
    const right = left + countOf(this.cell, 'table:number-columns-spanned') - 1;
    if (bottom > top || right > left) merges.push({ top, left, bottom, right });
  }
}

function countOf(attributes: Attributes, name: string): number {
  const count = Number(attributes.get(name) ?? 1);
  if (!Number.isInteger(count) || count < 0) throw damaged(`its ${name} is not a count`);
  return Math.max(count, 1);
}
