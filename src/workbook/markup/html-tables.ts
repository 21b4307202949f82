import type { Book, Grid } from '../book';
import { damaged } from '../faults';
import { gridBook } from '../grid-rows';
import type { UnpackBudget } from '../unpack-budget';

const UNSHOWN = new Set(['script', 'style', 'template', 'title', 'xml', 'rt', 'rp']);
const LINE_STARTS = new Set(['p', 'div', 'li', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6']);
const ROW_GROUPS = new Set(['thead', 'tbody', 'tfoot']);
/** HTML's own limits. */
const [WIDEST_CELL, TALLEST_CELL] = [1000, 65_534];
const DEEPEST = 1000;

interface HtmlCell {
  text: string;
  columns: number;
  rows: number;
  tables: HtmlTable[];
}

interface HtmlTable {
  rows: HtmlCell[][];
  /** The rows at which a group starts. No cell spans into the next group. */
  groupStarts: Set<number>;
  row: HtmlCell[] | undefined;
  cell: HtmlCell | undefined;
}

/** Reads the tables of a page as one sheet, each below the last. Every cell is text. */
export class HtmlTables {
  hasInputEnded = false;
  private readonly tables: HtmlTable[] = [];
  private readonly open: HtmlTable[] = [];
  private depth = 0;
  private unshownDepth = 0;
  private isCutShort = false;

  constructor(private readonly budget: UnpackBudget) {}

  onopentag(name: string, attributes: Record<string, string>): void {
    const table = this.open.at(-1);
    // The parser's time for a tag grows with the number of those that are open.
    if (++this.depth > DEEPEST) throw damaged(`more than ${DEEPEST} of its tags are open at once`);
    if (UNSHOWN.has(name) || this.unshownDepth > 0) this.unshownDepth++;
    else if (name === 'table') {
      const inner = { rows: [], groupStarts: new Set<number>(), row: undefined, cell: undefined };
      (table?.cell?.tables ?? this.tables).push(inner);
      this.open.push(inner);
    } else if (!table) return;
    else if (name === 'tr') {
      table.rows.push((table.row = []));
      table.cell = undefined;
    } else if (name === 'td' || name === 'th') {
      if (!table.row) table.rows.push((table.row = []));
      const columns = Math.min(Math.max(parseInt(attributes.colspan) || 1, 1), WIDEST_CELL);
      const rows = Math.min(Math.max(parseInt(attributes.rowspan) || 1, 1), TALLEST_CELL);
      table.row.push((table.cell = { text: '', columns, rows, tables: [] }));
    } else if (ROW_GROUPS.has(name)) table.groupStarts.add(table.rows.length);
    else if (table.cell && name === 'br') table.cell.text += '\n';
    else if (LINE_STARTS.has(name)) startLine(table.cell);
  }

  ontext(text: string): void {
    const cell = this.open.at(-1)?.cell;
    if (cell && this.unshownDepth === 0) cell.text += text.replace(/[\t\n\f\r]/g, ' ');
  }

  onclosetag(name: string): void {
    const table = this.open.at(-1);
    this.depth--;
    if (this.unshownDepth > 0) this.unshownDepth--;
    else if (!table) return;
    else if (name === 'table') {
      this.isCutShort ||= this.hasInputEnded;
      this.open.pop();
    } else if (name === 'tr') table.row = table.cell = undefined;
    else if (name === 'td' || name === 'th') table.cell = undefined;
    else if (LINE_STARTS.has(name)) startLine(table.cell);
  }

  /** What has been read. */
  book(): Book | undefined {
    const grid: Grid = { blocks: [], merges: [] };
    this.tables.reduce((top, table) => this.layOut(table, top, grid), 0);
    if (grid.blocks.length === 0) return undefined;
    if (this.isCutShort) throw damaged('its HTML table has no end, as if the file was cut short');
    return gridBook([{ name: 'Sheet1', isHidden: false, hasCells: true }], () => grid);
  }

  /** Puts a table's cells into the grid from the row `top` on, and gives the row after them. */
  private layOut({ rows, groupStarts }: HtmlTable, top: number, grid: Grid): number {
    /** For each column, the first row that no cell from above covers. */
    let freeFrom: number[] = [];
    rows.forEach((cells, index) => {
      const inner = cells.flatMap(({ tables }) => tables);
      // A row that holds nothing but tables is there for the page's layout.
      if (inner.length > 0 && cells.every(({ text }) => text.trim() === '')) {
        top = inner.reduce((next, table) => this.layOut(table, next, grid), top);
        return;
      }
      if (groupStarts.has(index)) freeFrom = [];
      let left = 0;
      for (const cell of cells) {
        while (freeFrom[left] > top) left++;
        const height = Math.min(cell.rows, rows.length - index);
        const area = { top, left, bottom: top + height - 1, right: left + cell.columns - 1 };
        this.budget.spend(height * cell.columns - 1);
        const text = textOf(cell);
        if (text !== '') grid.blocks.push({ top, left, bottom: top, right: left, cell: text });
        if (text !== '' && height * cell.columns > 1) grid.merges.push(area);
        if (height > 1) for (; left <= area.right; left++) freeFrom[left] = top + height;
        left = area.right + 1;
      }
      top++;
    });
    return top;
  }
}

function startLine(cell: HtmlCell | undefined): void {
  if (cell) cell.text += '\v';
}

/** White space collapses as on the page. A no-break space is kept, unless it only props up an empty cell. */
function textOf({ text, tables }: HtmlCell): string {
  const lines = tables.flatMap(({ rows }) => rows.map((cells) => cells.map(textOf).join(' ')));
  const shown = [text, ...lines]
    .join('\v')
    .replace(/[ \v\n]+/g, (gap) => gap.replace(/[^\n]/g, '') || (gap.includes('\v') ? '\n' : ' '));
  return shown.trim() === '' ? '' : shown.replace(/^[ \n]+|(?<![ \n])[ \n]+$/g, '');
}
