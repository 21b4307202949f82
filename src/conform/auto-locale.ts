import { agreedLocale, NotationEvidence, notationKind, type NotationKind } from '../convert/auto-notation';
import { codeAt } from '../convert/fast/fast-reader';
import { fastPaths } from '../fast-paths';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, notationOf, type Plan, type PlannedColumn, type SettledLocales } from '../plan/plan';
import { silentDoubts } from '../record/doubt-reporter';
import { indexIn, positionsOf } from '../record/field-reader';
import type { Cursor } from '../rows/cursor';
import type { Rows } from '../rows/source';
import type { Blanks } from '../table/blanks';
import type { HeaderRow } from '../table/header-row';
import { headerPolicy } from '../table/header-search';
import { TableReader } from '../table/table-reader';

const MAX_LOOK_AHEAD_ROWS = 10_000;
/** A proof counts once so many rows after it have not contradicted it. */
const CONFIRMING_ROWS = 20;
/** A preprocessor must not run twice, so its column is judged by the figures in the cell as it is. */
const FIGURES: Record<NotationKind, RegExp> = {
  number: /\d(?:[\d.,'’\s]{0,100}\d)?/,
  date: /(?<!\d)\d\d?([-/.])\d\d?\1\d{2,4}/,
};
const YEAR_LENGTH = 4;
const [MINUS, ZERO, NINE] = [0x2d, 0x30, 0x39];

/**
 * Settles `locale: 'auto'` in one run.
 *
 * A column stays open, and is read with no locale, for as long as its cells read alike in every notation. The first
 * cell that does not starts a look-ahead, which ends as soon as the column's own cells decide. If they never do, the
 * other columns of its kind may. Those that are still open only give evidence: each gets a look-ahead of its own when a
 * row needs it, so that the outcome depends on the rows alone, and not on how they arrive.
 */
export class AutoLocale {
  /** The columns that no row has needed so far. */
  private open: OpenColumn[];
  private readonly all: readonly OpenColumn[];
  /** The header under which the open columns were located; `null` before the first row. */
  private header: HeaderRow | undefined | null = null;

  constructor(
    plan: Plan,
    private readonly table: TableReader,
    /** Gets the columns that a look-ahead has settled, before its rows come again. */
    private readonly onSettled: (locales: SettledLocales) => void,
  ) {
    this.all = this.open = columnsOf(plan).flatMap((column) => {
      const kind = openKindOf(column);
      return kind ? new OpenColumn(column, kind, table.blanks.of(column)) : [];
    });
  }

  /** The paths of the columns that are still open. */
  get openPaths(): string[] {
    return this.open.map(({ column }) => column.path);
  }

  /** Starts a look-ahead if the current row cannot be read until a notation is settled. The row then comes again. */
  startsLookAhead(): boolean {
    const { open, table } = this;
    this.locate();
    for (let index = 0; index < open.length; index++) {
      if (!open[index].isNeededBy(table.cursor)) continue;
      this.ask();
      return true;
    }
    return false;
  }

  private ask(): void {
    const { table } = this;
    const asked = this.open.filter((column) => column.isNeededBy(table.cursor));
    const watched = this.open.filter(({ kind }) => asked.some((each) => each.kind === kind));
    let rowsLeft = MAX_LOOK_AHEAD_ROWS;
    const see = (row: Cursor): boolean => {
      this.locate();
      for (const column of watched) column.see(row);
      return --rowsLeft === 0 || asked.every(({ isDecided }) => isDecided);
    };
    see(table.cursor);
    table.ask({ see, conclude: () => this.settle(asked) });
  }

  private settle(asked: readonly OpenColumn[]): void {
    const locales = asked.map(({ column, kind, evidence: { proved, suggested } }) => {
      const strongest = [proved, this.provedByOthers(kind)].find(({ length }) => length > 0);
      const locale = agreedLocale(kind, strongest ?? suggested);
      return [column.path, locale ?? null] as const;
    });
    this.open = this.open.filter((column) => !asked.includes(column));
    for (const column of this.open) column.reset();
    this.onSettled(Object.fromEntries(locales));
  }

  /** A cell that a preprocessor takes apart may hold anything, so it speaks for no other column. */
  private provedByOthers(kind: NotationKind): string[] {
    const witnesses = this.all.filter((each) => each.kind === kind && each.column.steps.length === 0);
    return witnesses.flatMap(({ evidence }) => evidence.proved);
  }

  private locate(): void {
    const { header } = this.table;
    if (header === this.header) return;
    this.header = header;
    for (const column of this.open) column.locate(header);
  }
}

/** A column whose notation is left to the file, and what its cells have shown of it. */
class OpenColumn {
  readonly evidence: NotationEvidence;
  private positions: readonly number[] = [];
  /** The position of the column's one cell, or -1 if it has several or counts from the end. */
  private position = -1;
  private rowsToConfirm = Infinity;
  private readonly isNumber: boolean;
  /** Whether the codec gets the whole cell, and no part from further on in it. */
  private readonly isWholeCell: boolean;

  constructor(
    readonly column: PlannedColumn,
    readonly kind: NotationKind,
    private readonly blanks: Blanks,
  ) {
    const { type, options, steps } = column;
    this.evidence = new NotationEvidence(kind, notationOf(column), type === 'integer' || type === 'bigint');
    this.isNumber = kind === 'number';
    this.isWholeCell = steps.length === 0 && options.split === undefined;
  }

  /** Whether the column's own cells have proved a notation, or contradicted each other. */
  get isDecided(): boolean {
    return this.rowsToConfirm <= 0;
  }

  /** Finds the column's cells under a header. */
  locate(header: HeaderRow | undefined): void {
    this.positions = positionsOf(this.column, { header });
    this.position = this.positions.length === 1 ? Math.max(this.positions[0], -1) : -1;
  }

  /** Whether the row cannot be read until the notation is settled. Every row pays for this while the column is open. */
  isNeededBy(row: Cursor): boolean {
    if (fastPaths.enabled && this.hasPlainCell(row)) return false;
    return this.textsIn(row).some((text) => this.evidence.dependsOnNotation(text));
  }

  /** Takes the row as evidence. */
  see(row: Cursor): void {
    if (this.isDecided) return;
    this.rowsToConfirm--;
    for (const text of this.textsIn(row)) {
      if (!this.evidence.see(text)) continue;
      this.rowsToConfirm =
        this.evidence.proved.length > 1 ? 0 : Math.min(this.rowsToConfirm, CONFIRMING_ROWS);
    }
  }

  /** Forgets the rows that it has seen, which will come again. */
  reset(): void {
    this.evidence.reset();
    this.rowsToConfirm = Infinity;
  }

  /** Whether the cell plainly reads alike in every notation: it is empty or an integer, or starts with a year. */
  private hasPlainCell(row: Cursor): boolean {
    const { position } = this;
    const { scanner } = row;
    if (position < 0) return false;
    if (scanner !== undefined && position < row.width) {
      const slot = scanner.slotOf(position);
      return this.isPlainText(scanner.text, scanner.bounds[slot], scanner.bounds[slot + 1]);
    }
    const cell = row.cell(position);
    return typeof cell !== 'string' || this.isPlainText(cell, 0, cell.length);
  }

  private isPlainText(text: string, start: number, end: number): boolean {
    const { isNumber } = this;
    const last = isNumber || !this.isWholeCell ? end : Math.min(end, start + YEAR_LENGTH);
    for (let at = start; at < last; at++) {
      const code = codeAt(text, at);
      if ((code < ZERO || code > NINE) && !(isNumber && at === start && code === MINUS)) return false;
    }
    return true;
  }

  /** What the codec would get of the row, as far as that is text. */
  private textsIn(row: Cursor): string[] {
    const { steps, isArray, options } = this.column;
    const texts: string[] = [];
    for (const position of this.positions) {
      const cell = row.cell(indexIn(row, position));
      if (typeof cell === 'string' && !this.blanks.isBlankCell(cell)) texts.push(cell.trim());
    }
    const { split, join = ' ' } = options;
    const parts =
      split === undefined ? texts : texts.flatMap((text) => text.split(split).map((part) => part.trim()));
    if (steps.length > 0) return parts.flatMap((text) => FIGURES[this.kind].exec(text)?.[0] ?? []);
    return parts.length > 1 && !isArray && split === undefined ? [parts.join(join)] : parts;
  }
}

/** Whether some column leaves its notation to the file. */
export function hasOpenLocale(plan: Plan): boolean {
  return columnsOf(plan).some(openKindOf);
}

/** The kind of notation that a column leaves to the file, if any. */
export function openKindOf({ auto, type, options }: PlannedColumn): NotationKind | undefined {
  return auto === 'open' ? notationKind(type, options.format) : undefined;
}

/**
 * What a run over all of these rows would make of `locale: 'auto'`, for runs over parts of them. It builds no record,
 * reads only while a column is open, and closes the rows.
 */
export async function settleLocales(
  plan: Plan,
  rows: Rows,
  options: ConformOptions,
): Promise<SettledLocales> {
  const doubts = silentDoubts(options.strict);
  const table = new TableReader(rows, headerPolicy(plan, options), {
    ...options,
    onProgress: undefined,
    raise: (doubt, header) => doubts.raise(doubt, header),
  });
  const settled: Record<string, string | null> = {};
  const auto = new AutoLocale(plan, table, (locales) => Object.assign(settled, locales));
  await table.walk((isData) => {
    if (isData) auto.startsLookAhead();
    return auto.openPaths.length === 0;
  });
  return { ...Object.fromEntries(auto.openPaths.map((path) => [path, null])), ...settled };
}
