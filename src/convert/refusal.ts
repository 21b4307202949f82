/** Why a cell gives no value. It is returned and not thrown, so that a file of bad rows stays fast. */
export class Refusal {
  constructor(
    readonly code: 'invalid' | 'ambiguous' | 'enum',
    /** Completes "expected …", as in `a number`. */
    readonly expected: string,
    /** The cause or the cure, such as the option that settles it. */
    readonly advice?: string,
    /** For the issue: the `cause` in words for the person with the file, where `advice` names an option. */
    readonly details: { readonly cause?: string; readonly allowed?: readonly unknown[] } = {},
  ) {}
}
