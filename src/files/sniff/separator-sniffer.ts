import type { Doubt } from '../../doubts';
import { sourceError, SourceError } from '../../errors';
import type { ReadRequest } from '../../rows/source';
import { foreignContent } from '../../workbook/faults';
import type { TextHeaderSearch } from '../decode/heuristics';
import { dialectOf, type ReadSettings } from '../read-options';
import { chooseSeparator } from './choose-separator';
import { isDelimited, startsAsJson } from './detect-content';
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
interface SniffedText {
  colSep: string;
  firstLine: number;
  /** All that has come, from `firstLine` on. */
  text: string;
  /** The schema's header was seen. */
  hasHeader: boolean;
  /** Set if another separator may be the right one. */
  doubt: Doubt | undefined;
}

/**
 * Holds back the start of a text until its separator is known. That is the option's, else that of a `sep=` line,
 * else the one under which the schema's header comes first, else the one with the most rows of equal width. Every
 * rule looks at a stretch that the text itself fixes, so chunk sizes do not change the answer.
 */
export class SeparatorSniffer {
  private text = '';
  private firstLine = 1;
  private sampled = 0;
  private trials: SeparatorTrial[] | undefined;

  constructor(
    private readonly settings: ReadSettings,
    private readonly request: ReadRequest,
    /** Looks for the header even where the separator is given. */
    private readonly searchesForHeader = false,
  ) {}

  /** Takes in more text, and gives the layout once it is settled. */
  add(text: string, isLast: boolean): SniffedText | undefined {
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
      this.feedTrials(trials, (trial) => trial.scanner.push(step));
    }
    if (isSettled()) this.feedTrials(trials, (trial) => trial.scanner.flush());
    else if (isLast || this.sampled === SAMPLE_SIZE) this.feedTrials(trials, (trial) => trial.scanner.end());
    else return undefined;

    const { trial, doubt } = chooseSeparator(trials, this.request);
    const { foreign, dialect, headerEnd } = trial;
    if (headerEnd === Infinity && this.isJson(trial)) throw sourceError('json-content', {});
    if (foreign) throw foreignContent(foreign.kind, foreign.line);
    return {
      colSep: dialect.colSep,
      firstLine: this.firstLine,
      text: this.text,
      hasHeader: headerEnd < Infinity,
      doubt,
    };
  }

  /** Lines of JSON that no separator cuts are the cells of one column, which a schema of positions can read. */
  private isJson({ rows }: SeparatorTrial): boolean {
    if (isDelimited(this.settings) || !startsAsJson(this.text)) return false;
    const isOneColumn =
      rows.length > 0 && rows.every(({ width, text }) => width === 1 && /^[{[].*[}\]]$/.test(text));
    return !isOneColumn || this.request.newHeaderTest !== undefined;
  }

  private startTrials(): SeparatorTrial[] {
    const { widths } = this.settings;
    const declared = widths ? null : SEPARATOR_LINE.exec(this.text);
    if (declared) [this.text, this.firstLine] = [this.text.slice(declared[0].length), 2];
    const { quoteChar, escapeChar, colSep = widths ? '' : declared?.[1] } = this.settings;
    const candidates =
      colSep !== undefined
        ? [colSep]
        : SEPARATORS.filter((each) => each !== quoteChar && each !== escapeChar);
    const sampleRows = colSep === undefined || this.searchesForHeader ? SAMPLE_ROWS : 1;
    return candidates.map(
      (each) => new SeparatorTrial(dialectOf(this.settings, each), this.request, sampleRows, this.firstLine),
    );
  }

  private feedTrials(trials: SeparatorTrial[], feed: (trial: SeparatorTrial) => void): void {
    for (const trial of trials.filter(({ isOver }) => !isOver)) {
      feed(trial);
      trial.drain();
    }
  }
}

/** Makes the searches by which `encoding: 'auto'` tries code pages, if the schema names headers. */
export function headerSearches(
  settings: ReadSettings,
  request: ReadRequest,
): (() => TextHeaderSearch) | undefined {
  if (!request.newHeaderTest) return undefined;
  return () => {
    const sniffer = new SeparatorSniffer(settings, request, true);
    let hasHeader: boolean | undefined;
    return (text, isLast) => {
      try {
        return (hasHeader ??= sniffer.add(text, isLast)?.hasHeader);
      } catch (error) {
        // The real reading will meet the same fault, and report it.
        if (error instanceof SourceError) return (hasHeader = false);
        throw error;
      }
    };
  };
}
