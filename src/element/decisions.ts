import type { Choices, Correction, NotationChoice } from '../nestjs/import-page/protocol';

/** One answer or correction of a person, which can be undone by itself. */
export interface Decision {
  /** What the list of decisions says of it. */
  label: string;
  notation?: readonly [property: string, choice: NotationChoice];
  twoDigitYears?: number;
  correction?: Correction;
  leaveOut?: readonly number[];
}

/** The choices that decisions come to, in their order. */
export function choicesOf(decisions: readonly Decision[]): Choices {
  const corrections: Correction[] = [];
  for (const { correction } of decisions) {
    if (!correction) continue;
    // The server compares `from` with the file's own text, and the person has seen the corrected one.
    for (const earlier of corrections)
      if (earlier.column === correction.column && earlier.text === correction.from)
        earlier.text = correction.text;
    const { column, from } = correction;
    const isTaken =
      from !== undefined && corrections.some((each) => each.column === column && each.from === from);
    if (!isTaken) corrections.push({ ...correction });
  }
  return {
    notation: Object.fromEntries(decisions.flatMap(({ notation }) => (notation ? [notation] : []))),
    twoDigitYears: decisions.findLast(({ twoDigitYears }) => twoDigitYears !== undefined)?.twoDigitYears,
    corrections,
    leaveOut: decisions.flatMap(({ leaveOut }) => leaveOut ?? []),
  };
}
