import { SourceError } from '../errors';

/** Counts what one workbook unpacks to, against `maxUnpackedSize`. */
export class UnpackBudget {
  private spent = 0;

  constructor(private readonly limit: number) {}

  get left(): number {
    return this.limit - this.spent;
  }

  /** Throws if these bytes are more than what is left. */
  spend(bytes: number): void {
    this.spent += bytes;
    if (this.spent > this.limit) {
      throw new SourceError(
        'limit',
        `the workbook unpacks to more than maxUnpackedSize (${this.limit} bytes)`,
      );
    }
  }
}
