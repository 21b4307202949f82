import { notationKind } from '../convert/auto-codec';
import { agreedLocale, type NotationKind } from '../convert/notations';
import { columnsOf, type Plan, type SettledLocales } from '../plan/plan';
import { DoubtReporter } from '../record/doubt-reporter';
import type { Rows } from '../rows/open-rows';
import { END, WAIT } from '../sequence/run';
import { Blanks } from '../table/blanks';
import type { HeaderRow } from '../table/header-row';
import { LookAhead, type RowSteps } from '../table/look-ahead';
import { DataRows } from '../table/table-reader';
import type { ConformOptions } from './conform-options';
import { OpenColumn } from './open-column';

const MOST_ROWS = 10_000;

/**
 * Settles `locale: 'auto'` in one run.
 *
 * A column stays open, and is read with no locale, for as long as its cells read alike in every notation. The first
 * that does not starts a look-ahead, which ends as soon as the column's own cells decide. If they never do, the other
 * columns of its kind may. Those that are still open only give evidence: each gets a look-ahead of its own when a row
 * needs it, so that the outcome depends on the rows alone, and not on how they arrive.
 */
export class AutoLocale {
  /** The columns that no row has needed so far. */
  open: OpenColumn[];
  private readonly all: readonly OpenColumn[];
  private header: HeaderRow | undefined | null = null;

  constructor(
    plan: Plan,
    private readonly rows: RowSteps,
    blanks: Blanks,
    /** Gets the columns that a look-ahead has settled, before its rows come again. */
    private readonly onSettled: (locales: SettledLocales) => void,
  ) {
    this.open = columnsOf(plan).flatMap((column) => {
      const kind = column.auto === 'open' ? notationKind(column.type, column.options.format) : undefined;
      return kind ? new OpenColumn(column, kind, blanks) : [];
    });
    this.all = this.open;
  }

  /** The look-ahead that must end before the row at hand is read, if it needs one. */
  lookAhead(): LookAhead | undefined {
    const { open, rows } = this;
    if (rows.header !== this.header) this.locate();
    for (let index = 0; index < open.length; index++) {
      if (open[index].isNeededBy(rows.cursor)) return this.ask();
    }
    return undefined;
  }

  private ask(): LookAhead {
    const asked = this.open.filter((column) => column.isNeededBy(this.rows.cursor));
    const watched = this.open.filter(({ kind }) => asked.some((each) => each.kind === kind));
    let rowsLeft = MOST_ROWS;
    const see = (): boolean => {
      if (this.rows.header !== this.header) this.locate();
      for (const column of watched) column.see(this.rows.cursor);
      return --rowsLeft === 0 || asked.every(({ isDecided }) => isDecided);
    };
    see();
    return new LookAhead(this.rows, { see, conclude: () => this.settle(asked) });
  }

  private settle(asked: readonly OpenColumn[]): void {
    const locales = asked.map(({ column, kind, evidence: { proved } }) => {
      const locale = agreedLocale(kind, proved.length > 0 ? proved : this.provedByOthers(kind));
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
    this.header = this.rows.header;
    for (const column of this.open) column.locate(this.header);
  }
}

/**
 * What a run over all of these rows would make of `locale: 'auto'`, for runs over parts of them. It builds no record,
 * reads only while a column is open, and closes the rows. It gives `{}` if the plan leaves nothing to the file.
 */
export async function settleLocales(plan: Plan, input: Rows, given: ConformOptions): Promise<SettledLocales> {
  const options = { ...given, onWarning: () => {}, onProgress: undefined };
  const blanks = new Blanks(options.nullValues);
  const rows = new DataRows(plan, input, options, blanks, new DoubtReporter(options, undefined));
  let settled: SettledLocales = {};
  const auto = new AutoLocale(plan, rows, blanks, (locales) => (settled = { ...settled, ...locales }));
  try {
    while (auto.open.length > 0) {
      options.signal?.throwIfAborted();
      const step = rows.next();
      if (step === END) break;
      if (step === WAIT) await rows.wait();
      const lookAhead = step === true ? auto.lookAhead() : undefined;
      for (let done = !lookAhead; !done;) {
        const ahead = lookAhead!.step();
        if (ahead === WAIT) await lookAhead!.wait();
        done = ahead === true;
      }
    }
  } finally {
    await rows.close();
  }
  return { ...Object.fromEntries(auto.open.map(({ column }) => [column.path, null])), ...settled };
}
