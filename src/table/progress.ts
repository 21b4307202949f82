import type { ConformOptions } from '../plan/conform-options';
import type { ByteProgress } from '../rows/source';

const ROWS_BETWEEN_REPORTS = 1000;

/** Holds the byte counts that a source keeps up to date, and passes them on to `onProgress`. */
export class ProgressReporter implements ByteProgress {
  bytes = 0;
  totalBytes: number | undefined;
  private reported = { rows: 0, bytes: 0 };

  constructor(private readonly listener: ConformOptions['onProgress']) {}

  /** Reports if more bytes or many rows have come. */
  reportIfDue(rows: number): void {
    if (this.bytes > this.reported.bytes || rows - this.reported.rows >= ROWS_BETWEEN_REPORTS)
      this.report(rows);
  }

  /** Reports in any case. */
  report(rows: number): void {
    const { bytes, totalBytes } = this;
    this.reported = { rows, bytes };
    this.listener?.({ rows, bytes, totalBytes });
  }
}
