const [GENERAL, TWO_DECIMALS, PERCENT, FINE_PERCENT, DATE, TIME, DURATION] = [0, 2, 9, 10, 14, 21, 46];

/** One built-in format of each kind that affects how a number is read. */
export const STANDARD_FORMATS: Record<number, string> = {
  [GENERAL]: 'General',
  [TWO_DECIMALS]: '0.00',
  [PERCENT]: '0%',
  [FINE_PERCENT]: '0.00%',
  [DATE]: 'm/d/yy',
  [TIME]: 'h:mm:ss',
  [DURATION]: '[h]:mm:ss',
};

/** The built-in formats of ECMA-376 of each kind: Western, then East Asian, then Thai. */
const KINDS: [standard: number, ids: number[]][] = [
  [TWO_DECIMALS, [2, 4, 7, 8, 39, 40, 43, 44, 60, 62]],
  [PERCENT, [9, 67]],
  [FINE_PERCENT, [10, 68]],
  [
    DATE,
    [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 77, 81],
  ],
  [TIME, [18, 19, 20, 21, 45, 47, 32, 33, 34, 35, 75, 76, 78, 80]],
  [DURATION, [46, 79]],
];

/**
 * The id to use for a format that a workbook names and does not define. The codes of many built-in formats
 * depend on the locale, and only their kind matters here.
 */
export function standardFormatId(id: number): number {
  return KINDS.find(([, ids]) => ids.includes(id))?.[0] ?? GENERAL;
}
