import { asciiFolder } from '../ascii-folder';

/** One way to set off decimals and groups of digits. */
export class NumberStyle {
  /** Whether every group has three digits. */
  readonly hasThrees: boolean;
  private readonly shape: RegExp;

  /** `lastSize` is that of the group before the decimal mark, `size` that of the others. */
  constructor(
    readonly decimal: string,
    readonly group: string,
    size = 3,
    lastSize = 3,
  ) {
    this.hasThrees = size === 3 && lastSize === 3;
    // No grouped number starts with a zero, so "0,123" is never 123.
    const grouped = `[1-9]\\d{0,${size - 1}}(?:[${group}]\\d{${size}})*[${group}]\\d{${lastSize}}`;
    this.shape = new RegExp(`^(?=[${decimal}]?\\d)(\\d*|${grouped})(?:[${decimal}](\\d*))?([eE][+-]?\\d+)?$`);
  }

  /** The unsigned `text` as JavaScript spells it, if it is written in this style. */
  read(text: string): string | undefined {
    const match = this.shape.exec(text);
    if (match === null) return undefined;
    const [, whole, fraction, exponent = ''] = match;
    return whole.replaceAll(this.group, '') + (fraction ? `.${fraction}` : '') + exponent;
  }
}

/**
 * The styles of a locale, the usual one first. There can be more than one: Egyptian Arabic has other marks
 * beside its own digits, and Austria groups money by points. No mark has two meanings among them.
 */
export function stylesOf(locale: string): NumberStyle[] {
  const styles: NumberStyle[] = [];
  for (const numberingSystem of ['latn', undefined]) {
    for (const money of [{}, { style: 'currency', currency: 'EUR' } as const]) {
      const style = styleOf(locale, { ...money, numberingSystem, useGrouping: true });
      if (styles.every(({ decimal, group }) => decimal !== style.group && group !== style.decimal)) {
        styles.push(style);
      }
    }
  }
  return styles;
}

function styleOf(locale: string, options: Intl.NumberFormatOptions): NumberStyle {
  const parts = new Intl.NumberFormat(locale, options).formatToParts(1234567890.5);
  const valuesOf = (type: string): string[] =>
    parts.filter((part) => part.type === type).map((part) => part.value);
  // Folding trims, which leaves nothing of a space.
  const markOf = (type: string): string => asciiFolder(undefined)(valuesOf(type)[0] ?? '') || ' ';
  const [lastSize, size] = valuesOf('integer')
    .map((digits) => [...digits].length)
    .reverse();
  return new NumberStyle(markOf('decimal'), markOf('group'), size, lastSize);
}
