import { SHEET_DIGITS, SheetCell } from '../../convert/sheet-cell';
import { loadHtmlParser } from '../../platform/libraries';
import type { Book, Cell, Grid } from '../book';
import { currencyIn, LONG_INTEGER, numberCell, NUMERAL, percentCell } from '../cells';
import { damaged } from '../faults';
import { gridBook } from '../grid-rows';
import { awaited, type Task } from '../task';
import type { UnpackBudget } from '../unpack-budget';

const CHARACTERS_PER_TURN = 1 << 16;

const INVISIBLE_ELEMENTS = new Set(['script', 'style', 'template', 'title', 'xml', 'rt', 'rp']);
/** These end an invisible element, even where its own end tag is left out. */
const TABLE_BOUNDARIES = new Set(['ruby', 'td', 'th', 'tr', 'table', 'head']);
const LINE_STARTS = new Set(['p', 'div', 'li', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6']);
const ROW_GROUPS = new Set(['thead', 'tbody', 'tfoot']);
const VOID_ELEMENTS = new Set(['br', 'col', 'hr', 'img', 'input', 'wbr']);
/** Struck text gets a line of its own, so that an old price does not run into the new one. */
const STRIKETHROUGH = new Set(['del', 's', 'strike']);
const SUPERSCRIPT_DIGITS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
/** HTML's own limits. */
const [MAX_COLSPAN, MAX_ROWSPAN] = [1000, 65_534];
const MAX_DEPTH = 100;
/** One number, with no word beside it but a currency. */
const SHOWN_NUMBER = /^[^\p{L}\d]*(\d+(?:[.,'\s]\d{3})*(?:[.,]\d+)?)(?:E[+-]\d+)?[^\p{L}\d]*$/u;

/** Gets the tags of a page as they are written, in lower case. */
interface TagHandler {
  open(name: string, attributes: Map<string, string>): void;
  text(text: string): void;
  close(name: string): void;
}

/**
 * Uses htmlparser2's tokenizer, since its `Parser` ends a table at a stray `</div>`, where a browser shows more
 * rows.
 */
export function* scanHtml(page: string, handler: TagHandler): Task<void> {
  const { Tokenizer } = yield* awaited(loadHtmlParser());
  const nameAt = (start: number, end: number): string => page.slice(start, end).toLowerCase();
  const ignore = (): void => {};
  let [tag, attribute, attributes] = ['', '', new Map<string, string>()];
  const tokenizer = new Tokenizer(
    {},
    {
      onopentagname: (start, end) => ([tag, attributes] = [nameAt(start, end), new Map<string, string>()]),
      onattribname: (start, end) =>
        attributes.set((attribute = nameAt(start, end)), attributes.get(attribute) ?? ''),
      onattribdata: (start, end) =>
        attributes.set(attribute, (attributes.get(attribute) ?? '') + page.slice(start, end)),
      onopentagend: () => handler.open(tag, attributes),
      onselfclosingtag: () => handler.open(tag, attributes),
      onclosetag: (start, end) => handler.close(nameAt(start, end)),
      ontext: (start, end) => handler.text(page.slice(start, end)),
      ontextentity: (code) => handler.text(String.fromCodePoint(code)),
      oncdata: (start, end, endOffset) => handler.text(page.slice(start, end - endOffset)),
      onattribentity: ignore,
      onattribend: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  for (let at = 0; at < page.length; at += CHARACTERS_PER_TURN) {
    tokenizer.write(page.slice(at, at + CHARACTERS_PER_TURN));
    yield;
  }
  tokenizer.end();
}

interface HtmlCell {
  text: string;
  columns: number;
  rows: number;
  tables: HtmlTable[];
  /** The number behind the text, which Excel writes as `x:num`. */
  number: string | undefined;
}

interface HtmlTable {
  rows: HtmlCell[][];
  /** The rows of `tfoot`, which are shown last wherever they are written. */
  footer: HtmlCell[][];
  isInFooter: boolean;
  /** The rows at which a group starts. No cell spans into the next group. */
  groupStarts: Set<number>;
  row: HtmlCell[] | undefined;
  cell: HtmlCell | undefined;
}

/** Reads the tables of a page as one sheet, each below the last. A cell is the text that it shows, unless that is a rounded number. */
export class HtmlTables implements TagHandler {
  private readonly tables: HtmlTable[] = [];
  private readonly openTables: HtmlTable[] = [];
  private readonly hiddenRows = new Set<HtmlCell[]>();
  private invisible: string | undefined;
  /** The element inside a cell that a style hides, and how many of its name are open. */
  private hidden: { name: string; depth: number } | undefined;
  private isSuperscript = false;
  private hasPageEnded = false;

  constructor(private readonly budget: UnpackBudget) {}

  open(name: string, attributes: Map<string, string>): void {
    const table = this.openTables.at(-1);
    if (this.invisible === 'template' || (this.invisible && !TABLE_BOUNDARIES.has(name))) return;
    if (TABLE_BOUNDARIES.has(name)) this.endInlineElements();
    else if (this.hidden) return void (this.hidden.depth += Number(name === this.hidden.name));
    else if (table?.cell && !VOID_ELEMENTS.has(name) && !ROW_GROUPS.has(name) && isHidden(attributes)) {
      return void (this.hidden = { name, depth: 1 });
    }
    this.invisible = INVISIBLE_ELEMENTS.has(name) ? name : undefined;
    if (name === 'table') this.openTable();
    else if (name === 'tr') this.openRow(table ?? this.openTable(), attributes);
    else if (name === 'td' || name === 'th') startCell(table ?? this.openTable(), attributes);
    else if (table && ROW_GROUPS.has(name)) startGroup(table, name);
    else if (name === 'sup') this.isSuperscript = true;
    else if (table?.cell && name === 'br') table.cell.text += '\n';
    else if (LINE_STARTS.has(name) || STRIKETHROUGH.has(name)) startLine(table?.cell);
  }

  text(text: string): void {
    const cell = this.openTables.at(-1)?.cell;
    if (!cell || this.invisible || this.hidden) return;
    // The mark of a footnote must not become a digit of the number before it.
    const shown = this.isSuperscript
      ? text.replace(/\d/g, (digit) => SUPERSCRIPT_DIGITS[Number(digit)])
      : text;
    cell.text += shown.replace(/[\t\n\f\r]/g, ' ');
  }

  close(name: string): void {
    const table = this.openTables.at(-1);
    if (name === this.invisible || (this.invisible !== 'template' && TABLE_BOUNDARIES.has(name)))
      this.invisible = undefined;
    if (this.invisible || !table) return;
    if (TABLE_BOUNDARIES.has(name)) this.endInlineElements();
    if (this.hidden) {
      if (name === this.hidden.name && --this.hidden.depth === 0) this.hidden = undefined;
    } else if (name === 'sup') this.isSuperscript = false;
    else if (name === 'tfoot') table.isInFooter = false;
    else if (name === 'table') this.openTables.pop();
    else if (name === 'body' || name === 'html') this.hasPageEnded = true;
    else if (name === 'tr') table.row = table.cell = undefined;
    else if (name === 'td' || name === 'th') table.cell = undefined;
    else if (LINE_STARTS.has(name) || STRIKETHROUGH.has(name)) startLine(table.cell);
  }

  /** The tables as a workbook; `undefined` if no cell has text. */
  book(): Book | undefined {
    const grid: Grid = { blocks: [], merges: [], hiddenRows: [] };
    this.tables.reduce((top, table) => this.layOut(table, top, grid), 0);
    if (grid.blocks.length === 0) return undefined;
    if (this.openTables.length > 0 && !this.hasPageEnded)
      throw damaged('its HTML table has no end, as if the file was cut short');
    return gridBook([{ name: 'Sheet1', isHidden: false, hasCells: true }], () => grid);
  }

  private openRow(table: HtmlTable, attributes: Map<string, string>): void {
    const row = startRow(table);
    if (isHidden(attributes)) this.hiddenRows.add(row);
  }

  private endInlineElements(): void {
    this.hidden = undefined;
    this.isSuperscript = false;
  }

  private openTable(): HtmlTable {
    const { openTables } = this;
    // Outside a cell, a table ends the one before it.
    if (!openTables.at(-1)?.cell) openTables.pop();
    const table = {
      rows: [],
      footer: [],
      isInFooter: false,
      groupStarts: new Set<number>(),
      row: undefined,
      cell: undefined,
    };
    (openTables.at(-1)?.cell?.tables ?? this.tables).push(table);
    if (openTables.push(table) > MAX_DEPTH)
      throw damaged(`more than ${MAX_DEPTH} of its tables stand in each other`);
    this.hasPageEnded = false;
    return table;
  }

  /** Puts a table's cells into the grid from the row `top` on, and gives the row after them. */
  private layOut({ rows: body, footer, groupStarts }: HtmlTable, top: number, grid: Grid): number {
    const rows = [...body, ...footer];
    /** For each column, the first row that no cell from above covers. */
    let freeFrom: number[] = [];
    rows.forEach((cells, index) => {
      const inner = cells.flatMap(({ tables }) => tables);
      // A row that holds nothing but tables is there for the page's layout.
      if (inner.length > 0 && cells.every(({ text }) => text.trim() === '')) {
        top = inner.reduce((next, table) => this.layOut(table, next, grid), top);
        return;
      }
      if (groupStarts.has(index) || index === body.length) freeFrom = [];
      if (this.hiddenRows.has(cells)) grid.hiddenRows.push({ top, bottom: top });
      let left = 0;
      for (const cell of cells) {
        while (freeFrom[left] > top) left++;
        const height = Math.min(cell.rows, rows.length - index);
        const area = { top, left, bottom: top + height - 1, right: left + cell.columns - 1 };
        this.budget.spend(height * cell.columns - 1);
        const text = textOf(cell);
        if (text !== '')
          grid.blocks.push({
            top,
            left,
            bottom: top,
            right: left,
            cell: unrounded(text, cell.number) ?? text,
          });
        if (text !== '' && height * cell.columns > 1) grid.merges.push(area);
        if (height > 1) for (; left <= area.right; left++) freeFrom[left] = top + height;
        left = area.right + 1;
      }
      top++;
    });
    return top;
  }
}

function isHidden(attributes: Map<string, string>): boolean {
  return attributes.has('hidden') || /\bdisplay\s*:\s*none/i.test(attributes.get('style') ?? '');
}

function startGroup(table: HtmlTable, name: string): void {
  table.isInFooter = name === 'tfoot';
  table.groupStarts.add(table.rows.length);
}

function startRow(table: HtmlTable): HtmlCell[] {
  table.cell = undefined;
  (table.isInFooter ? table.footer : table.rows).push((table.row = []));
  return table.row;
}

function startCell(table: HtmlTable, attributes: Map<string, string>): void {
  const span = (name: string, max: number): number =>
    Math.min(Math.max(parseInt(attributes.get(name) ?? '') || 1, 1), max);
  const row = table.row ?? startRow(table);
  table.cell = {
    text: '',
    columns: span('colspan', MAX_COLSPAN),
    rows: span('rowspan', MAX_ROWSPAN),
    tables: [],
    number: attributes.get('x:num'),
  };
  // A hidden cell takes no place, so that the cells after it are under the headers that the page shows.
  if (!isHidden(attributes)) row.push(table.cell);
}

/** The number that a cell has behind its text, if the text is that number with fewer digits. A date has a number too. */
function unrounded(text: string, stored = ''): Cell | undefined {
  if (!NUMERAL.test(stored)) return undefined;
  const value = Number(stored);
  const figures = SHOWN_NUMBER.exec(text)?.[1].replace(/\D/g, '').replace(/^0+/, '');
  const rounded = (count: number): string =>
    Math.abs(value)
      .toExponential(count - 1)
      .replace(/e.*|\D/g, '');
  if (figures === undefined && !/^#+$/.test(text)) return undefined;
  if (figures === '' && !(value !== 0 && Math.abs(value) < 1)) return undefined;
  if (figures) {
    const isWhole =
      figures.length >= SHEET_DIGITS || figures.padEnd(SHEET_DIGITS, '0') === rounded(SHEET_DIGITS);
    if (!/E[+-]/.test(text) && isWhole) return undefined;
    // Excel rounds a half up, which its binary value may fall short of.
    if (figures.length > SHEET_DIGITS || Math.abs(Number(figures) - Number(rounded(figures.length))) > 1)
      return undefined;
  }
  if (LONG_INTEGER.test(stored)) return new SheetCell('number', stored, value);
  return text.includes('%') ? percentCell(value, 0) : numberCell(value, undefined, currencyIn(text));
}

/** A vertical tab marks a break that, unlike that of `<br>`, merges with its neighbours. */
function startLine(cell: HtmlCell | undefined): void {
  if (cell) cell.text += '\v';
}

/** White space collapses as on the page. A no-break space is kept, unless it only props up an empty cell. */
function textOf({ text, tables }: HtmlCell): string {
  const lines = tables.flatMap(({ rows, footer }) =>
    [...rows, ...footer].map((cells) => cells.map(textOf).join(' ')),
  );
  const shown = [text, ...lines]
    .join('\v')
    .replace(/[ \v\n]+/g, (gap) => gap.replace(/[^\n]/g, '') || (gap.includes('\v') ? '\n' : ' '));
  return shown.trim() === '' ? '' : shown.replace(/^[ \n]+|(?<![ \n])[ \n]+$/g, '');
}
