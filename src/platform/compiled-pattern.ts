/** What a text says under a pattern. Figures are milliseconds. */
export interface ParsedDate {
  readonly instant: number;
  /** Ahead of UTC: that of the zone which the text names, else the one which it gives, else 0. */
  readonly offset: number;
  /** As the text spells it. It means something only under a pattern with `z`. */
  readonly zoneName: string;
}

/** A sound pattern in one locale, which reads as Luxon does. Our own rules are in `DatePattern`. */
export interface CompiledPattern {
  parse(text: string): ParsedDate | undefined;
  /** The figure under `H`, since `parse` turns 24:00 into the start of the next day. */
  writtenHour(text: string): number | undefined;
  /** The locale's word for PM. */
  afternoon(): string;
}

/** Writes an instant as Luxon does. `zone` is a name of the IANA database, or minutes ahead of UTC. */
export type PatternWriter = (instant: number, zone: string | number) => string;
