const OPENS = /^'(?!$)/;
const CLOSES = /[^]'$/;
/** What a writer that quotes its text leaves bare. */
const NEVER_QUOTED = /^(?:[\d\s.,:+-]*|null|true|false|\\N|\?)$/i;

/**
 * Tells from a text's first rows whether single quotes set off its cells. Two quoted cells show it, if such cells
 * are at least half of the text in their columns. So does one that holds a separator and makes its row too wide.
 */
export class SingleQuoteTally {
  private readonly columns: { texts: number; quoted: number; firstLine: number }[] = [];
  private lastWidth = 0;

  /** Takes in the cells of a row. Once there is a sign, it gives the line of the first. */
  add(row: readonly string[], line: number): number | undefined {
    const cells = joinQuoted(row.map((cell) => cell.trim()));
    if (cells.length < row.length && cells.length === this.lastWidth) return line;
    this.lastWidth = row.length;
    for (const [position, cell] of cells.entries()) {
      const column = (this.columns[position] ??= { texts: 0, quoted: 0, firstLine: line });
      if (!NEVER_QUOTED.test(cell)) column.texts++;
      if (cell.length > 2 && OPENS.test(cell) && CLOSES.test(cell) && column.quoted++ === 0)
        column.firstLine = line;
    }
    const signs = this.columns.filter(({ texts, quoted }) => quoted > 0 && quoted * 2 >= texts);
    if (signs.reduce((sum, { quoted }) => sum + quoted, 0) < 2) return undefined;
    return signs.reduce((first, { firstLine }) => Math.min(first, firstLine), line);
  }
}

/** The cells that the row would have if single quotes kept separators in. */
function joinQuoted(row: readonly string[]): string[] {
  const cells: string[] = [];
  let opening = -1;
  for (const cell of row) {
    if (OPENS.test(cell)) opening = cells.length;
    cells.push(cell);
    if (opening < 0 || !CLOSES.test(cell)) continue;
    cells.push(cells.splice(opening).join());
    opening = -1;
  }
  return cells;
}
