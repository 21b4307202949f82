import type { Book, Grid } from '../book';
import { plainXml, unescapeXml, utf8Part } from '../container/xml-text';
import { damaged, passwordProtected } from '../faults';
import type { UnpackBudget } from '../unpack-budget';
import { odsCell } from './ods-cell';
import { OdsStyles } from './ods-styles';

const TAG = /<(\/?)([^\s/<>]+)(?=[\s/>])((?:[^"'<>]|"[^"<]*"|'[^'<]*')*)>/g;
const ATTRIBUTE = /\s([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
/** These hold paragraphs or tables that are no part of a sheet's values. */
const ASIDE =
  /^(draw:|office:annotation$|text:ruby-text$|table:(shapes|dde-links|tracked-changes)$|office:master-styles$)/;
const ABOUT_STYLES = /^(style:|number:|table:null-date$)/;

/**
 * An OpenDocument spreadsheet. SheetJS is not used here: it makes an object for every repeat of a cell,
 * takes hidden sheets for visible ones, and drops values that have no displayed text.
 */
export function odsBook(parts: Map<string, Buffer>, budget: UnpackBudget): Book {
  if (parts.get('META-INF/manifest.xml')?.includes(':encryption-data')) throw passwordProtected();
  const reader = new OdsReader(budget);
  for (const name of ['styles.xml', 'content.xml']) {
    const part = parts.get(name);
    if (part) reader.read(plainXml(utf8Part(name, part).toString()).replace(/\r\n?/g, '\n'));
  }
  return { sheets: reader.sheets, read: (position) => reader.sheets[position] };
}

class OdsReader {
  readonly sheets: (Book['sheets'][number] & Grid)[] = [];
  private readonly styles = new OdsStyles();
  private row = 0;
  private rowCount = 1;
  private column = 0;
  private cell = new Map<string, string>();
  private displayed: string | undefined;
  private isInParagraph = false;

  constructor(private readonly budget: UnpackBudget) {}

  read(xml: string): void {
    const open: string[] = [];
    let [textStart, asideDepth] = [0, Infinity];
    for (const { 0: tag, 1: slash, 2: name, 3: attributes, index } of xml.matchAll(TAG)) {
      if (this.isInParagraph && open.length <= asideDepth)
        this.displayed += unescapeXml(xml.slice(textStart, index));
      textStart = index + tag.length;
      if (name.startsWith('?') || name.startsWith('!')) continue;
      if (!slash) {
        if (asideDepth === Infinity && ASIDE.test(name)) asideDepth = open.length;
        if (open.push(name) <= asideDepth) this.enter(name, attributes);
      }
      if (slash || attributes.endsWith('/')) {
        if (open.length <= asideDepth) this.leave(name);
        if (open.pop() !== name) throw damaged('its content is not well-formed XML');
        if (open.length === asideDepth) asideDepth = Infinity;
      }
    }
    if (open.length > 0) throw damaged('its content is cut short');
  }

  private enter(name: string, text: string): void {
    switch (name) {
      case 'table:table': {
        const table = attributesOf(text);
        const isHidden = this.styles.isHidden(table);
        this.sheets.push({ name: table.get('table:name') ?? '', isHidden, blocks: [], merges: [] });
        this.row = 0;
        break;
      }
      case 'table:table-row':
        [this.rowCount, this.column] = [countOf(attributesOf(text), 'table:number-rows-repeated'), 0];
        break;
      case 'table:table-cell':
      case 'table:covered-table-cell':
        [this.cell, this.displayed] = [attributesOf(text), undefined];
        break;
      case 'text:p':
      case 'text:h':
        [this.displayed, this.isInParagraph] = [
          this.displayed === undefined ? '' : `${this.displayed}\n`,
          true,
        ];
        break;
      case 'text:s':
        this.addText(' ', countOf(attributesOf(text), 'text:c'));
        break;
      case 'text:tab':
      case 'text:line-break':
        this.addText(name === 'text:tab' ? '\t' : '\n', 1);
        break;
      default:
        if (ABOUT_STYLES.test(name)) this.styles.enter(name, attributesOf(text));
    }
  }

  private leave(name: string): void {
    if (name === 'text:p' || name === 'text:h') this.isInParagraph = false;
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
    const cell = odsCell(this.cell, this.displayed, this.styles);
    if (cell === undefined) return;
    blocks.push({ top, left, bottom: top + this.rowCount - 1, right: this.column - 1, cell });
    const bottom = top + countOf(this.cell, 'table:number-rows-spanned') - 1;
    const right = left + countOf(this.cell, 'table:number-columns-spanned') - 1;
    if (bottom > top || right > left) merges.push({ top, left, bottom, right });
  }
}

function attributesOf(text: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (let match; (match = ATTRIBUTE.exec(text));)
    attributes.set(match[1], unescapeXml(match[2] ?? match[3]));
  return attributes;
}

function countOf(attributes: Map<string, string>, name: string): number {
  const count = Number(attributes.get(name) ?? 1);
  if (!Number.isInteger(count) || count < 0) throw damaged(`its ${name} is not a count`);
  return Math.max(count, 1);
}
