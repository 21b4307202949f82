/** What an issue says beside its message. */
export interface RefusalDetails {
  /** In words for the person with the file, where the advice names an option. */
  readonly cause?: string;
  readonly allowed?: readonly unknown[];
}

/** Why a cell gives no value. It is returned and not thrown, so that a file of bad rows stays fast. */
export class Refusal {
  constructor(
    readonly code: 'invalid' | 'ambiguous' | 'enum',
    /** Completes "expected …", as in `a number`. It names no option. */
    readonly expected: string,
    /** Advice that is tried on the cell first is a function, since most refusals are never shown. */
    private hint?: string | (() => string | undefined),
    readonly details: RefusalDetails = {},
  ) {}

  /** The cause or the cure, such as the option that settles it. Options and their values are in double quotes. */
  get advice(): string | undefined {
    if (typeof this.hint === 'function') this.hint = this.hint();
    return this.hint;
  }
}

/** Values for an option as advice lists them: `"en-US" or "de-DE"`. */
export function choices(values: readonly string[]): string {
  return values.map((value) => `"${value}"`).join(' or ');
}
