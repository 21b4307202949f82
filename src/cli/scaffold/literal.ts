import { printable } from '../../printable';

/** Text as a TypeScript string, on one line, with nothing in it that a terminal or an editor would obey. */
export function literal(text: string): string {
  return `'${printable(text.replace(/['\\]/g, '\\$&'), Infinity)}'`;
}

/** An object of the entries that have a value, each given as TypeScript; `''` if none has. */
export function objectLiteral(entries: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(entries).filter(([, value]) => value !== undefined);
  return given.length === 0 ? '' : `{ ${given.map(([key, value]) => `${key}: ${value}`).join(', ')} }`;
}

/** Plain options as TypeScript: text, numbers, booleans, `null` and lists of text. */
export function optionEntries(options: object): Record<string, string | undefined> {
  const source = (value: unknown): string =>
    Array.isArray(value)
      ? `[${value.map(source).join(', ')}]`
      : typeof value === 'string'
        ? literal(value)
        : String(value);
  return Object.fromEntries(
    Object.entries(options).map(([key, value]) => [key, value === undefined ? undefined : source(value)]),
  );
}
