import { type Doubt, doubtOf } from '../../doubts';
import type { ReadRequest } from '../../rows/source';
import type { SeparatorTrial } from './separator-trial';
import { untriedSeparator } from './untried-separator';

// 1,5 or 1.204,50 or 1,204,500.25 or 12,04,500, as a whole run of digits and marks, and not the end of a date.
const NUMBER_WITH_COMMA =
  /(?<![\d,]|\d\.|\d[-/]\d\d?[-/])(?:(?:\d+|\d{1,3}(?:\.\d{3})+),\d+|\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d+)?)(?![\d,]|\.\d)/g;

/** The trial that reads the text best, and the doubt about it, if any. */
export interface SeparatorChoice {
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
    return { trial: found.sort((a, b) => b.widths.at(-1)! - a.widths.at(-1)!)[0] };
  }
  const [trial, rival] = bestFitting(trials, request);
  const other = rival?.dialect.colSep ?? untriedSeparator(trial, request, splitsOnlyNumbers(trial));
  if (other === undefined) return { trial };
  return {
    trial,
    doubt: doubtOf('other-separator', { chosen: trial.dialect.colSep, other }, trial.rows[0].line),
  };
}

/** One trial, or several that fit equally well. */
function bestFitting(
  trials: SeparatorTrial[],
  { neededWidth, startsWithHeader }: ReadRequest,
): SeparatorTrial[] {
  // Under the one header of one column, a comma is a decimal comma or text.
  if (startsWithHeader && neededWidth === 1 && trials.every(({ widths }) => widths[0] === 1)) {
    return [trials.find(({ widths }) => widths.every((width) => width === 1)) ?? trials[0]];
  }
  const fitting = trials
    .filter((trial) => trial.score && !isDecimalComma(trial, trials))
    .sort((a, b) => compareScores(b.score!, a.score!));
  // A separator that fails on the first rows still shows that the file has it, and its error is the true one.
  if (fitting.length === 0) return [trials.find((trial) => trial.hasFailed) ?? trials[0]];
  const tied = fitting.filter((trial) => compareScores(trial.score!, fitting[0].score!) === 0);
  return tied.length > 1 ? tied.filter((trial) => !splitsOnlyNumbers(trial)) : tied;
}

/** Tables of several widths can make their decimal commas look more regular than the separator that all rows hold. */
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
