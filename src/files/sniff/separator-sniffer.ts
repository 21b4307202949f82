import type { ReadRequest } from '../../rows/source';
import { dialectOf, type ReadSettings } from '../read-options';
import { foreignContent } from './foreign-content';
import { SeparatorTrial } from './separator-trial';

/** In the order that settles a tie. */
const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 50;
const SAMPLE_SIZE = 1 << 20;
const STEP_SIZE = 1 << 12;
// Excel pads the line with separators when it saves such a file again.
const SEPARATOR_LINE = /^"?sep=([^\r\n"])"?[,;\t| ]*(?:\r\n|\r|\n|$)/i;
const UNFINISHED_SEPARATOR_LINE = /^"?(?:s|se|sep|sep=[^\r\n]{0,999}\r?)?$/i;

/** How a text is to be scanned. */
export interface TextLayout {
  colSep: string;
  firstLine: number;
  /** All that has come, from `firstLine` on. */
  text: string;
}

/**
 * Holds back the start of a text until its separator is known: that of the option, of a `sep=` line, the one
 * under which the schema's header comes first, or the one with the most rows of equal width.
 * Every rule looks at a stretch that the text itself fixes, so chunk sizes do not change the answer.
 */
export class SeparatorSniffer {
  private text = '';
  private firstLine = 1;
  private sampled = 0;
  private trials: SeparatorTrial[] | undefined;

  constructor(
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
  ) {}

  /** Takes in more text, and gives the layout once it is settled. */
  add(text: string, isLast: boolean): TextLayout | undefined {
    this.text += text;
    let fresh = text;
    if (!this.trials) {
      if (!isLast && UNFINISHED_SEPARATOR_LINE.test(this.text)) return undefined;
      this.trials = this.startTrials();
      fresh = this.text;
    }
    const { trials } = this;
    const isSettled = (): boolean =>
      trials.every((trial) => trial.isOver) || trials.some((trial) => trial.headerEnd < Infinity);
    fresh = fresh.slice(0, SAMPLE_SIZE - this.sampled);
    for (let at = 0; at < fresh.length && !isSettled(); at += STEP_SIZE) {
      const step = fresh.slice(at, at + STEP_SIZE);
      this.sampled += step.length;
      this.advance(trials, (trial) => trial.scanner.push(step));
    }
    if (isSettled()) this.advance(trials, (trial) => trial.scanner.flush());
    else if (isLast || this.sampled === SAMPLE_SIZE) this.advance(trials, (trial) => trial.scanner.end());
    else return undefined;

    const { foreign, dialect } = best(trials, this.request);
    if (foreign) throw foreignContent(foreign.kind, foreign.line);
    return { colSep: dialect.colSep, firstLine: this.firstLine, text: this.text };
  }

  private startTrials(): SeparatorTrial[] {
    const declared = SEPARATOR_LINE.exec(this.text);
    if (declared) [this.text, this.firstLine] = [this.text.slice(declared[0].length), 2];
    const { quoteChar, escapeChar, colSep = declared?.[1] } = this.settings;
    const candidates = colSep
      ? [colSep]
      : SEPARATORS.filter((each) => each !== quoteChar && each !== escapeChar);
    const sampleRows = colSep ? 1 : SAMPLE_ROWS;
    return candidates.map(
      (each) => new SeparatorTrial(dialectOf(this.settings, each), this.request, sampleRows, this.firstLine),
    );
  }

  private advance(trials: SeparatorTrial[], feed: (trial: SeparatorTrial) => void): void {
    for (const trial of trials.filter(({ isOver }) => !isOver)) {
      feed(trial);
      trial.drain();
    }
  }
}

function best(trials: SeparatorTrial[], { neededWidth, startsWithHeader }: ReadRequest): SeparatorTrial {
  const firstHeaderEnd = Math.min(...trials.map((trial) => trial.headerEnd));
  if (firstHeaderEnd < Infinity) {
    // A pattern also matches a header line that is left whole, so the widest reading wins.
    const found = trials.filter((trial) => trial.headerEnd === firstHeaderEnd);
    return found.sort((a, b) => b.widths.at(-1)! - a.widths.at(-1)!)[0];
  }
  // Under the one header of one column, a comma is a decimal comma or text.
  if (startsWithHeader && neededWidth === 1 && trials.every(({ widths }) => widths[0] === 1)) {
    return trials.find(({ widths }) => widths.every((width) => width === 1)) ?? trials[0];
  }
  const fitting = trials.filter((trial) => trial.score);
  // A separator that fails on the first rows still shows that the file has it, and its error is the true one.
  if (fitting.length === 0) return trials.find((trial) => trial.hasFailed) ?? trials[0];
  return fitting.sort((a, b) => compareScores(b.score!, a.score!))[0];
}

function compareScores(score: number[], other: number[]): number {
  return score.map((figure, at) => figure - other[at]).find((difference) => difference !== 0) ?? 0;
}
