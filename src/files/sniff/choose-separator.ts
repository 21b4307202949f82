import { type Doubt, doubtOf } from '../../doubts';
import type { ReadRequest } from '../../rows/source';
import type { SeparatorTrial } from './separator-trial';

// 1,5 or 1.204,50 or 1,204,500.25 or 12,04,500, as a whole run of digits and marks, and not the end of a date.
const NUMBER_WITH_COMMA =
  /(?<![\d,]|\d\.|\d[-/]\d\d?[-/])(?:(?:\d+|\d{1,3}(?:\.\d{3})+),\d+|\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d+)?)(?![\d,]|\.\d)/g;

/** Marks that are seldom part of a value. */
const RARE_SEPARATORS = ['#', '^', '~'];
/** A space comes last, since cells between any of the others may hold one. */
const UNTRIED_SEPARATORS = [...RARE_SEPARATORS, ':', ' '];

// Quoted text, times of day, URLs, drive letters, and MAC and IPv6 addresses.
const SINGLE_VALUES =
  /"[^"]*"|(?<!\d)\d{1,3}:[0-5]\d(?::[0-5]\d)?(?!\d)|:\/\/\S*|:\\|\b[\da-f]{1,4}(?:::?[\da-f]{1,4}){5,7}\b/gi;
const NUMBER = /^[+-]?\d+(?:[.,]\d+)*$/;
/** A part of a name, an address, a telephone number or an account number. */
const NAME_PART = /^(?:\p{Lu}[\p{L}\d.'-]*|[\d()+/-]+[a-z]?|_)$/u;
const SPELLED_DATE = /^\d\d?\.? \p{L}+\.? \d{4}\b/u;

/** The trial that reads the text best, and the doubt about it, if any. */
interface SeparatorChoice {
  trial: SeparatorTrial;
  doubt?: Doubt;
}

/** Chooses among finished trials, which come in the order that settles a tie. */
export function chooseSeparator(trials: SeparatorTrial[], request: ReadRequest): SeparatorChoice {
  if (trials.length === 1) return { trial: trials[0] };
  const firstHeaderEnd = Math.min(...trials.map((trial) => trial.headerEnd));
  if (firstHeaderEnd < Infinity) {
    // A pattern also matches a header line that is left whole, so the widest reading wins.
    const found = trials.filter((trial) => trial.headerEnd === firstHeaderEnd);
    return { trial: found.sort((a, b) => headerWidth(b) - headerWidth(a))[0] };
  }
  const [trial, rival] = bestFitting(trials, request);
  const other = rival?.dialect.colSep ?? untriedSeparator(trial, request, splitsOnlyNumbers(trial));
  if (other === undefined) return { trial };
  return {
    trial,
    doubt: doubtOf('other-separator', { chosen: trial.dialect.colSep, other }, trial.rows[0].line),
  };
}

/** A trial ends at the header, so that is its last row. */
function headerWidth({ rows }: SeparatorTrial): number {
  return rows[rows.length - 1].width;
}

/** The trial that fits best, or several that fit equally well. */
function bestFitting(
  trials: SeparatorTrial[],
  { neededWidth, startsWithHeader }: ReadRequest,
): SeparatorTrial[] {
  // Under the one header of one column, a comma is a decimal comma or text.
  if (startsWithHeader && neededWidth === 1 && trials.every(({ widths }) => widths[0] === 1)) {
    return [trials.find(({ widths }) => widths.every((width) => width === 1)) ?? trials[0]];
  }
  const fitting = trials
    .flatMap((trial) => {
      const { score } = trial;
      return score && !isDecimalComma(trial, trials) ? [{ trial, score }] : [];
    })
    .sort((a, b) => compareScores(b.score, a.score));
  // A trial that failed early met its separator before a quote, so its error is the one to report.
  if (fitting.length === 0) return [trials.find((trial) => trial.hasFailed) ?? trials[0]];
  const tied = fitting
    .filter(({ score }) => compareScores(score, fitting[0].score) === 0)
    .map(({ trial }) => trial);
  return tied.length > 1 ? tied.filter((trial) => !splitsOnlyNumbers(trial)) : tied;
}

/** Whether the commas are decimal marks. Where rows differ in width, those can look more regular than the separator. */
function isDecimalComma(trial: SeparatorTrial, trials: SeparatorTrial[]): boolean {
  const splitCount = ({ widths }: SeparatorTrial): number => widths.filter((width) => width > 1).length;
  return (
    trials.some((other) => splitCount(other) > splitCount(trial) && other.score) && splitsOnlyNumbers(trial)
  );
}

/** Whether the separator is a comma, and each one could be the decimal or thousands mark of a number. */
function splitsOnlyNumbers({ dialect, rows }: SeparatorTrial): boolean {
  return (
    dialect.colSep === ',' && rows.every(({ text }) => !text.replace(NUMBER_WITH_COMMA, '').includes(','))
  );
}

function compareScores(score: number[], other: number[]): number {
  return score.map((figure, at) => figure - other[at]).find((difference) => difference !== 0) ?? 0;
}

/**
 * A mark that is never chosen as the separator, yet seems to be the true one, so that a doubt can name it. It is
 * looked for only where the chosen separator explains little: it splits few rows, too few cells, or only numbers.
 */
function untriedSeparator(
  { rows, score, dialect }: SeparatorTrial,
  { neededWidth = 1, newHeaderTest }: ReadRequest,
  splitsOnlyNumbers: boolean,
): string | undefined {
  const isTooNarrow = rows.every(({ width }) => width < neededWidth);
  const marks = !score || isTooNarrow ? UNTRIED_SEPARATORS : splitsOnlyNumbers ? RARE_SEPARATORS : [];
  const free = marks.filter((mark) => mark !== dialect.quoteChar && mark !== dialect.escapeChar);
  if (rows.length === 0 || free.length === 0) return undefined;
  const cellsOf = (text: string, mark: string): string[] => text.split(mark === ' ' ? / +/ : mark);

  if (newHeaderTest) {
    return free.find((mark) => {
      const isHeader = newHeaderTest();
      return rows.some(({ text }) => isHeader(cellsOf(text.replaceAll('"', ''), mark)));
    });
  }
  const texts = rows.map(({ text }) => text.replace(SINGLE_VALUES, '_'));
  return free.find((mark) => {
    const table = texts.map((text) => cellsOf(text, mark));
    const givesNeededCells = table.filter(({ length }) => length >= neededWidth).length * 2 > table.length;
    if (isTooNarrow && !score) return givesNeededCells;
    return givesNeededCells && looksLikeTable(table, mark);
  });
}

/** Whether the rows are more than one column of values that happen to hold the mark. */
function looksLikeTable(table: string[][], mark: string): boolean {
  const [first, ...others] = table;
  if (others.length === 0 || first.length < 2 || others.some(({ length }) => length !== first.length))
    return false;
  // As in "#ff0000", "C#" and "Order #12".
  if (first.length === 2 && table.every(([left, right]) => /^$| $/.test(left) || /^$|^ /.test(right)))
    return false;
  if (RARE_SEPARATORS.includes(mark)) return true;
  if (!first.some((_, column) => others.every((cells) => NUMBER.test(cells[column])))) return false;
  // As in "16:9".
  if (mark === ':') return first.length > 2 || !table.flat().every((cell) => NUMBER.test(cell));
  const isOneValue = (cells: string[]): boolean =>
    cells.every((cell) => NAME_PART.test(cell)) || SPELLED_DATE.test(cells.join(' '));
  return first.length > 2 && !table.every(isOneValue);
}
