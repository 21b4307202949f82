// A Luxon pattern as a list of steps that `PatternReader` follows.
import { saysUtc, tokenize } from '../dates/pattern-tokens';

/** What a step reads. Those below `MONTH_NAME` are digits, and the places of their values in the reader. */
export const [YEAR, MONTH, DAY_OF_MONTH, HOUR, MINUTES, SECONDS, MILLISECONDS, FRACTION] = [
  0, 1, 2, 3, 4, 5, 6, 7,
];
export const [MONTH_NAME, MERIDIEM, OFFSET, LITERAL] = [8, 9, 10, 11];

/** For digits, the least and the most of them. For a literal, its code; for an offset, its length. */
export type Step = readonly [kind: number, least: number, most: number];

/** A pattern that can be read in place. */
export interface DateLayout {
  readonly steps: readonly Step[];
  readonly hasShortYear: boolean;
  readonly isUtc: boolean;
}

const STEPS = new Map<string, Step>([
  ['yyyy', [YEAR, 4, 4]],
  ['yy', [YEAR, 2, 4]],
  ['MMM', [MONTH_NAME, 0, 0]],
  ['SSS', [MILLISECONDS, 3, 3]],
  ['u', [FRACTION, 1, 9]],
  ['a', [MERIDIEM, 0, 0]],
  ['ZZ', [OFFSET, 6, 6]],
  ['ZZZ', [OFFSET, 5, 5]],
  ...Object.entries({
    M: MONTH,
    L: MONTH,
    d: DAY_OF_MONTH,
    H: HOUR,
    h: HOUR,
    m: MINUTES,
    s: SECONDS,
  }).flatMap(([letter, kind]): [string, Step][] => [
    [letter, [kind, 1, 2]],
    [letter + letter, [kind, 2, 2]],
  ]),
]);
/** Luxon has ways of its own with other characters, such as quotes and runs of spaces. */
const PLAIN_LITERAL = /^[-/.:,_ \p{L}]+$/u;

/** The layout of a sound pattern, unless it has a token that only Luxon reads, or no day. */
export function layoutOf(pattern: string, isEnglish: boolean): DateLayout | undefined {
  if (/^'? | {2}| '?$|' '|''/.test(pattern)) return undefined;
  const steps: Step[] = [];
  for (const { source, literal } of tokenize(pattern)) {
    const step = STEPS.get(source);
    if (step) steps.push(step);
    else if (literal === undefined || !PLAIN_LITERAL.test(literal)) return undefined;
    else for (let at = 0; at < literal.length; at++) steps.push([LITERAL, literal.charCodeAt(at), 0]);
  }
  const has = (kind: number): boolean => steps.some((step) => step[0] === kind);
  if (!has(DAY_OF_MONTH) || (!isEnglish && (has(MONTH_NAME) || has(MERIDIEM)))) return undefined;
  if (has(OFFSET) && steps.at(-1)![0] !== OFFSET) return undefined;
  return { steps, hasShortYear: steps.includes(STEPS.get('yy')!), isUtc: saysUtc(pattern) };
}

/** Whether no text fits both. It says no where that is hard to tell. */
export function areDisjoint(one: DateLayout, other: DateLayout): boolean {
  const [a, b] = [shapeOf(one), shapeOf(other)];
  if (a.hasOffset || b.hasOffset)
    return a.runs.length > b.runs.length + 2 || b.runs.length > a.runs.length + 2;
  if (a.runs.length !== b.runs.length) return true;
  if (a.runs.some(([least, most], at) => least > b.runs[at][1] || most < b.runs[at][0])) return true;
  return !a.hasNames && !b.hasNames && a.marks !== b.marks;
}

/** Whether no text of the layout is a number in any locale: it starts like `15.03.2024`, with a short middle. */
export function isNoNumber({ steps: [first, mark, middle, nextMark] }: DateLayout): boolean {
  const isMarked = [mark, nextMark].every(
    (step) => step?.[0] === LITERAL && '-/.'.includes(String.fromCharCode(step[1])),
  );
  return (
    isMarked &&
    first[0] < MONTH_NAME &&
    mark[1] === nextMark[1] &&
    (middle[0] === MONTH || middle[0] === DAY_OF_MONTH)
  );
}

/** The least and most digits of each run of them, and the literals with a `0` for each run. */
function shapeOf({ steps }: DateLayout): {
  runs: [number, number][];
  marks: string;
  hasNames: boolean;
  hasOffset: boolean;
} {
  const runs: [least: number, most: number][] = [];
  let marks = '';
  for (const [kind, least, most] of steps) {
    if (kind >= MONTH_NAME) {
      marks += kind === LITERAL ? String.fromCharCode(least).toUpperCase().toLowerCase() : '?';
    } else {
      const [leastSoFar, mostSoFar] = marks.endsWith('0') ? runs.pop()! : [0, 0];
      runs.push([leastSoFar + least, mostSoFar + most]);
      marks = marks.replace(/0?$/, '0');
    }
  }
  return { runs, marks, hasNames: marks.includes('?'), hasOffset: steps.at(-1)![0] === OFFSET };
}
