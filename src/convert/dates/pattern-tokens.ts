// The tokens that Luxon can read, by the field that they set. It takes any other letters for plain text.
const FIELDS = Object.entries({
  era: /^GG?$/,
  year: /^(?:yy?|y{4,6})$/,
  weekYear: /^(?:kk|kkkk)$/,
  month: /^(?:M{1,4}|L{1,4}|qq?)$/,
  week: /^WW?$/,
  day: /^dd?$/,
  dayOfYear: /^(?:o|ooo)$/,
  weekday: /^(?:E|E{3,4}|c|c{3,4})$/,
  hour: /^(?:HH?|hh?)$/,
  minute: /^mm?$/,
  second: /^ss?$/,
  fraction: /^(?:S|SSS|u{1,3})$/,
  meridiem: /^a$/,
  offset: /^Z{1,3}$/,
  zone: /^z$/,
});

/** Luxon's tokens for "as the locale writes it", with the tokens that each expands to. */
const LOCALIZED: readonly [RegExp, string[]][] = [
  [/^D{1,4}$/, ['y', 'M', 'd']],
  [/^(?:tt?|TT?)$/, ['H', 'm']],
  [/^(?:ff?|FF?)$/, ['y', 'M', 'd', 'H', 'm']],
];

/** Each field needs one of these others, which Luxon would otherwise fill in silently. */
const NEEDS: Record<string, string[]> = {
  month: ['year'],
  day: ['month'],
  dayOfYear: ['year'],
  week: ['weekYear'],
  weekYear: ['week'],
  hour: ['day', 'dayOfYear', 'week'],
  minute: ['hour'],
  second: ['minute'],
  fraction: ['second'],
  weekday: ['day', 'dayOfYear', 'week'],
};

/** A token such as `yyyy`, a quoted text, or any other single character of a pattern. */
interface PatternPart {
  /** As the pattern spells it. */
  readonly source: string;
  /** The text that it matches, unless it is a token. */
  readonly literal: string | undefined;
}

/** Cuts a pattern into its parts. */
export function tokenize(pattern: string): PatternPart[] {
  return Array.from(pattern.matchAll(/'[^']*'|([a-zA-Z])\1*|[^]/g), ([source, letter]) => ({
    source,
    literal: letter ? undefined : source.replaceAll("'", ''),
  }));
}

/** The tokens of a pattern, without its literals. */
export function tokensOf(pattern: string): string[] {
  return tokenize(pattern).flatMap(({ source, literal }) => (literal === undefined ? source : []));
}

/** What comes before a pattern's hour, less the separators, and the rest. Nothing unless the first is sound. */
export function splitAtHour(pattern: string): { day: string; time: string } | undefined {
  const sources = tokenize(pattern).map(({ source }) => source);
  const hour = sources.findIndex((source) => /^[Hh]/.test(source));
  if (hour < 0) return undefined;
  const dayEnd = sources.slice(0, hour).findLastIndex((source) => !/^[\s,@'-]/.test(source)) + 1;
  const day = sources.slice(0, dayEnd).join('');
  return isSoundPattern(day) ? { day, time: sources.slice(hour).join('') } : undefined;
}

/** Whether the locale, and not the pattern, decides the order of what this token reads. */
export function isLocalized(token: string): boolean {
  return LOCALIZED.some(([shape]) => shape.test(token));
}

/**
 * False for a pattern under which Luxon would take the year from today's date or misread in silence:
 * `dd/MM`, `yyyy-mm-dd` (minutes), `HH:MM` (the month again), `hh:mm` (morning or evening?).
 */
export function isSoundPattern(pattern: string): boolean {
  const tokens = tokensOf(pattern).flatMap(
    (token) => LOCALIZED.find(([shape]) => shape.test(token))?.[1] ?? token,
  );
  const fields = tokens.map((token) => FIELDS.find(([, shape]) => shape.test(token))?.[0]);
  const has = (field: string): boolean => fields.includes(field);
  return (
    pattern.split("'").length % 2 === 1 &&
    new Set(fields).size === fields.length &&
    fields.every((field) => field !== undefined && (NEEDS[field]?.some(has) ?? true)) &&
    has('year') !== has('weekYear') &&
    !(has('dayOfYear') && has('month')) &&
    has('meridiem') === tokens.some((token) => token.startsWith('h'))
  );
}

/** Whether the pattern ends in a literal that means UTC. */
export function saysUtc(pattern: string): boolean {
  return /(?:Z|UTC|GMT)'$/.test(pattern);
}
