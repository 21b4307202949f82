import type { Progress } from '../../plan/conform-options';
import { plural } from '../plural';
import type { OutputStream } from './output';

const QUIET_START = 500;
const TIME_BETWEEN_DRAWS = 100;
const BAR_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

/** Shows how far long work has come, on one line of a terminal. On any other stream it writes nothing. */
export class ProgressBar {
  private nextDraw = Date.now() + QUIET_START;
  private isDrawn = false;

  constructor(private readonly stream: OutputStream) {}

  /** Draws the bar again, if that is due. */
  show({ rows, bytes, totalBytes }: Progress): void {
    if (!this.stream.isTTY || Date.now() < this.nextDraw) return;
    this.nextDraw = Date.now() + TIME_BETWEEN_DRAWS;
    this.isDrawn = true;
    const extent = totalBytes ? bar(Math.min(bytes / totalBytes, 1)) : `${(bytes / 1e6).toFixed(1)} MB`;
    // A line that wraps could not be erased.
    const room = (this.stream.columns || 80) - 1;
    this.stream.write(ERASE_LINE + `${extent}  ${plural(rows, 'row')}`.slice(0, room));
  }

  /** Erases the bar. */
  clear(): void {
    if (this.isDrawn) this.stream.write(ERASE_LINE);
    this.isDrawn = false;
  }
}

function bar(share: number): string {
  return `[${'#'.repeat(share * BAR_WIDTH).padEnd(BAR_WIDTH, '-')}] ${Math.floor(share * 100)}%`;
}
