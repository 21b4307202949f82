import { type ConformWarning, type Doubt, strictError, UNDER_STRICT } from '../doubts';
import { type HeaderDetails, localized, withFault } from '../errors';
import { sentencesOf } from '../messages/english';
import type { ConformOptions } from '../plan/conform-options';
import { emitWarning } from '../platform/runtime';
import type { IssueList, Subject } from './issue-list';

type WarningListener = NonNullable<ConformOptions['onWarning']>;

/** The schemas whose unknown types each listener has been warned of. */
const warnedOfTypes = new WeakMap<WarningListener, WeakSet<object>>();

/** Turns the doubts of one run into warnings or, under `strict`, into issues and errors. */
export class DoubtReporter {
  /** Whether `deliver` has something to do. */
  isDue = false;
  private readonly listener: WarningListener;
  private readonly seen = new Set<string>();
  private readonly undelivered: (ConformWarning | { error: Error })[] = [];

  constructor(
    private readonly options: Pick<ConformOptions, 'strict' | 'onWarning' | 'messages'>,
    /** The warnings so far. */
    readonly warnings: ConformWarning[] = [],
  ) {
    this.listener = options.onWarning ?? emitWarning;
  }

  /** Reports a doubt about the whole input or its header. */
  raise(doubt: Doubt, header?: HeaderDetails): void {
    if (this.options.strict && UNDER_STRICT[doubt.code] !== 'warning')
      throw localized(strictError(doubt, header), this.options.messages);
    this.warn(doubt, header?.missing?.[0] ?? '', placeOf(doubt.line), { line: doubt.line });
    this.deliver();
  }

  /** Warns of a schema's doubts. Each listener is warned of unknown types once for a class. */
  raiseOfSchema(schema: object, doubts: readonly Doubt[]): void {
    const warned = warnedOfTypes.get(this.listener) ?? new WeakSet();
    for (const doubt of doubts) {
      const isKnown = doubt.code === 'unknown-type' && warned.has(schema);
      if (isKnown) this.warnings.push(warningOf(doubt, '', {}));
      else this.warn(doubt, subjectKey(doubt), '', {});
    }
    if (doubts.length > 0) warnedOfTypes.set(this.listener, warned.add(schema));
    this.deliver();
  }

  /**
   * Notes a doubt that showed in a row. If `strict` refuses it, it becomes one of `issues`, and the result is true. It throws
   * nothing and calls no listener, since a record may be half built: call `deliver` when the row is done.
   */
  raiseInRow(doubt: Doubt, subject: Subject, issues: IssueList): boolean {
    const { code } = doubt;
    const isOfRow = UNDER_STRICT[code] === 'issue' || UNDER_STRICT[code] === 'warning';
    if (!this.options.strict || UNDER_STRICT[code] === 'warning') {
      if (!isOfRow) this.warn(doubt, subjectKey(doubt), '', {});
      else if (!this.seen.has(`${code} ${subject.field?.path ?? ''}`)) {
        const { place, fields } = issues.locate(subject);
        this.warn(doubt, subject.field?.path ?? '', `${place}: `, fields);
      }
      return false;
    }
    if (isOfRow) issues.add(doubt, subject, { code: 'ambiguous', doubt: code });
    else this.queue({ error: strictError(doubt) });
    return true;
  }

  /** Calls the listener, or throws, for what `raiseInRow` has noted. */
  deliver(): void {
    this.isDue = false;
    for (const each of this.undelivered.splice(0)) {
      if ('error' in each) throw each.error;
      this.warnings.push(localized(each, this.options.messages));
      this.listener(each);
    }
  }

  private warn(doubt: Doubt, about: string, place: string, fields: Partial<ConformWarning>): void {
    const key = `${doubt.code} ${about}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.queue(warningOf(doubt, place, fields));
  }

  private queue(outcome: ConformWarning | { error: Error }): void {
    this.undelivered.push(outcome);
    this.isDue = true;
  }
}

/** A reporter that calls no listener. Under `strict` it still refuses what a run would. */
export function silentDoubts(strict = false): DoubtReporter {
  return new DoubtReporter({ strict, onWarning() {} });
}

function warningOf(doubt: Doubt, place: string, fields: Partial<ConformWarning>): ConformWarning {
  const { message, reason } = sentencesOf(doubt);
  const warning = Object.assign(new Error(place + message), fields, {
    name: 'ConformistWarning',
    code: doubt.code,
    reason,
  });
  return withFault(warning, doubt);
}

/** Tells apart the doubts of one code that are about no column. */
function subjectKey({ kind, params }: Doubt): string {
  return JSON.stringify([kind, params]);
}

function placeOf(line: number | undefined): string {
  return line === undefined ? '' : `line ${line}: `;
}
