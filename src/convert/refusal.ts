import type { DateHint, Expected, NoDetails, NumberHint } from '../messages/cells';
import { type Fault, type RefusalKinds, refusalWording } from '../messages/english';

/** A kind with its details, which may be left out where none is needed. Those that are costly to find are a function. */
type RefusalArguments = {
  [Kind in keyof RefusalKinds]: NoDetails extends RefusalKinds[Kind]
    ? [kind: Kind, expected: Expected, details?: RefusalKinds[Kind] | (() => RefusalKinds[Kind])]
    : [kind: Kind, expected: Expected, details: RefusalKinds[Kind] | (() => RefusalKinds[Kind])];
}[keyof RefusalKinds];

/** Why a cell gives no value, or a value no cell. It is returned and not thrown, so that a file of bad rows stays fast. */
export class Refusal {
  readonly kind: keyof RefusalKinds;
  readonly expected: Expected;
  private details: object | (() => object);

  constructor(...[kind, expected, details = {}]: RefusalArguments) {
    this.kind = kind;
    this.expected = expected;
    this.details = details;
  }

  /** Whether the cell has several readings, as opposed to none. */
  get isAmbiguous(): boolean {
    return refusalWording(this.kind).code === 'ambiguous';
  }

  /** Asking for them tries any hint on the cell, which most refusals never need. */
  get params(): { expected: Expected } {
    if (typeof this.details === 'function') this.details = this.details() as object;
    return { ...this.details, expected: this.expected };
  }

  /** The same refusal for a column that expects something else. */
  expecting(expected: Expected): Refusal {
    return new Refusal(...([this.kind, expected, this.details] as RefusalArguments));
  }

  /** The same refusal with a hint, which is found only if the refusal is shown. */
  withHint(find: () => NumberHint | DateHint): Refusal {
    const details = (): object => ({ ...this.params, ...find() });
    return new Refusal(...([this.kind, this.expected, details] as RefusalArguments));
  }

  /** The fault of this value, which is as users see it. */
  about(value: unknown): Fault {
    return { kind: this.kind, params: { ...this.params, value } } as Fault;
  }
}
