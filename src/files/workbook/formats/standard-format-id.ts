const [GENERAL, DATE, TIME, DURATION] = [0, 14, 21, 46];

/** Built-in formats of ECMA-376 by id: the first and the last of a run, and an id that means the same to us. */
const RUNS: [first: number, last: number, standard: number | 'same'][] = [
  [0, 4, 'same'],
  [7, 8, 4], // currency with two decimals
  [9, 22, 'same'],
  [27, 31, DATE], // East Asian
  [32, 35, TIME],
  [36, 36, DATE],
  [37, 40, 'same'],
  [43, 44, 4], // accounting with two decimals
  [45, 49, 'same'],
  [50, 58, DATE], // East Asian
  [71, 74, DATE], // Thai
  [75, 76, TIME],
  [77, 77, DATE],
  [78, 78, TIME],
  [79, 79, DURATION],
  [80, 80, TIME],
  [81, 81, DATE],
];

/**
 * The id to use for a format that a workbook names and does not define. SheetJS has no codes for the built-in
 * formats that depend on the locale, so their dates would come out as plain numbers.
 */
export function standardFormatId(id: number): number {
  const standard = RUNS.find(([first, last]) => id >= first && id <= last)?.[2] ?? GENERAL;
  return standard === 'same' ? id : standard;
}

/** Standardises the 16-bit id at offset 2 of each binary cell style whose format is not among `definitions`. */
export function standardiseStyles(styles: Buffer[], definitions: Buffer[]): void {
  const defined = new Set(definitions.map((definition) => definition.readUInt16LE(0)));
  for (const style of styles) {
    const id = style.readUInt16LE(2);
    if (!defined.has(id)) style.writeUInt16LE(standardFormatId(id), 2);
  }
}
