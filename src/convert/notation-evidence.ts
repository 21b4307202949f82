import { autoCodec } from './auto-codec';
import type { Codec, Notation } from './codec';
import { createCodec } from './codecs';
import { HAS_MARK, type NotationKind, NOTATIONS, withPlainCurrency } from './notations';
import { Refusal } from './refusal';

/** What a text must hold for its notation to matter, in any script. */
const TELLING: Record<NotationKind, RegExp> = {
  number: HAS_MARK,
  date: /^\P{Nd}*\p{Nd}{1,2}\P{Nd}+\p{Nd}{1,2}\P{Nd}+\p{Nd}{4}/u,
};

/** Collects what the cells of one column say of its notation. */
export class NotationEvidence {
  /** For each of the two notations, whether a cell has been read by it alone. */
  private readonly isProved = [false, false];
  /** Of the proved notation, the locales that have read every cell that proves it. They are the fastest. */
  private fitting: readonly string[] | undefined;
  private readonly type: 'decimal' | 'date';
  private readonly format: Notation['format'];
  private codecs: readonly Codec[] | undefined;

  constructor(
    readonly kind: NotationKind,
    format: Notation['format'],
    /** A fraction in a column of whole numbers is a bad cell, and so no witness. */
    private readonly isWhole = false,
  ) {
    // Not the column's own type: that 1,234 is no integer with a decimal comma proves nothing.
    this.type = kind === 'number' ? 'decimal' : 'date';
    this.format = format === 'percent' ? format : undefined;
  }

  /** Locales for what the cells have proved: none, one, or two if they contradict each other. */
  get proved(): string[] {
    if (this.isProved[0] !== this.isProved[1]) return [this.fitting![0]];
    return this.isProved[0] ? NOTATIONS[this.kind].map(([locale]) => locale) : [];
  }

  /** Whether the two notations read the text differently, or only one reads it. */
  tells(text: string): boolean {
    if (!TELLING[this.kind].test(text)) return false;
    const [one, other] = this.readings(text);
    return one !== other;
  }

  /** Takes note of a trimmed text, and says whether it proves a notation. */
  see(text: string): boolean {
    if (!TELLING[this.kind].test(text)) return false;
    const readings = this.readings(text);
    const side = readings.findIndex((value) => value !== undefined);
    if (side < 0 || !readings.includes(undefined)) return false;
    if (this.isWhole && /\.\d*[1-9]/.test(readings[side] as string)) return false;
    this.isProved[side] = true;
    this.fitting ??= NOTATIONS[this.kind][side];
    if (this.fitting.length > 1) this.narrow(this.fitting, withPlainCurrency(text));
    return true;
  }

  /** Forgets all cells. */
  reset(): void {
    this.isProved.fill(false);
    this.fitting = undefined;
  }

  private readings(text: string): unknown[] {
    const { type, format } = this;
    this.codecs ??= NOTATIONS[this.kind].map(([locale]) => autoCodec(type, { format, locale }));
    return this.codecs.map((codec) => {
      const value = codec.read(text);
      return value instanceof Refusal ? undefined : value?.valueOf();
    });
  }

  private narrow(locales: readonly string[], text: string): void {
    const { type, format } = this;
    const left = locales.filter(
      (locale) => !(createCodec(type, { format, locale }).read(text) instanceof Refusal),
    );
    if (left.length > 0) this.fitting = left;
  }
}
