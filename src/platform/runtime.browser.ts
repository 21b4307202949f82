import { isDate, isError, isRecord, isRegExp } from '../type-guards';

const MAX_ITEMS = 20;

/** Spells plain data as Node does. Of other objects it gives only the kind. */
export function inspectValue(value: unknown, maxStringLength: number, depth = 1): string {
  if (typeof value === 'string') return `'${value.slice(0, maxStringLength)}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return value.name ? `[Function: ${value.name}]` : '[Function (anonymous)]';
  if (isDate(value)) return value.toJSON() ?? 'Invalid Date';
  if (Object(value) !== value || isRegExp(value) || isError(value)) return String(value);
  if (!Array.isArray(value) && !isRecord(value)) return Object.prototype.toString.call(value).slice(8, -1);

  const isList = Array.isArray(value);
  if (depth < 0 && Object.keys(value).length > 0) return isList ? '[Array]' : '[Object]';
  const inner = (item: unknown): string => inspectValue(item, maxStringLength, depth - 1);
  const items = isList
    ? value.slice(0, MAX_ITEMS).map(inner)
    : Object.entries(Object.getOwnPropertyDescriptors(value))
        .slice(0, MAX_ITEMS)
        .map(([key, property]) => `${key}: ${'value' in property ? inner(property.value) : '[Getter]'}`);
  const content = items.length > 0 ? ` ${items.join(', ')} ` : '';
  return isList ? `[${content}]` : `{${content}}`;
}

/** Where a warning goes when no `onWarning` is given. */
export function emitWarning(warning: Error & { code: string }): void {
  console.warn(`[${warning.code}] ${warning.name}: ${warning.message}`);
}

/** A message, since a timer waits at least 4 ms, and a whole second in a hidden tab. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}
