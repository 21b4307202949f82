import type { Codec } from '../../convert/codec';
import { Refusal } from '../../convert/refusal';
import { shown } from '../../printable';
import { type Cell, textOf } from '../../table/cell-shapes';

/** The library's own codec under one locale, or under none. */
export interface Candidate {
  readonly locale: string | undefined;
  readonly codec: Codec;
}

interface Reading extends Candidate {
  /** Readings that have given the same value for every cell share this. */
  group: Reading | undefined;
  value: unknown;
}

/** Tries several ways to read a column, and keeps those that no cell has refuted. */
export class Readings {
  /** The first cell on which two readings differed. */
  contested: string | undefined;
  /** The cell that refuted the last reading, and why. */
  refutation: { place: string; line: number; refusal: Refusal } | undefined;
  /** The readings that are left, each with its value for the latest cell. */
  alive: readonly Reading[];

  constructor(candidates: readonly Candidate[]) {
    this.alive = candidates.map((candidate) => ({ ...candidate, group: undefined, value: undefined }));
  }

  /** The locales that read every cell, in the order of the candidates. */
  get locales(): (string | undefined)[] {
    return this.alive.map(({ locale }) => locale);
  }

  /** Tries the cell, and says whether any reading is left. */
  see(cell: Cell, line: number): boolean {
    const tried = this.alive;
    for (const reading of tried) reading.value = reading.codec.read(cell)?.valueOf();
    const first = tried[0].value;
    if (!(first instanceof Refusal) && tried.every(({ value }) => value === first)) return true;

    this.alive = tried.filter(({ value }) => !(value instanceof Refusal));
    if (this.alive.length === 0)
      this.refutation = { place: placeOf(cell, line), line, refusal: first as Refusal };
    const groups = this.alive.map((reading) =>
      this.alive.find(({ group, value }) => group === reading.group && value === reading.value),
    );
    this.alive.forEach((reading, index) => (reading.group = groups[index]));
    if (groups.some((group) => group !== groups[0])) this.contested ??= placeOf(cell, line);
    return this.alive.length > 0;
  }

  /** Whether these locales, which are all left, have given the same values. */
  agree(locales: readonly (string | undefined)[]): boolean {
    return (
      new Set(this.alive.filter(({ locale }) => locales.includes(locale)).map(({ group }) => group)).size <= 1
    );
  }
}

/** A cell as a comment names it. */
export function placeOf(cell: Cell, line: number): string {
  return `${shown(textOf(cell))} on line ${line}`;
}
