const SPECIAL = /["\\]/;

/**
 * Values as the text of a PostgreSQL array, to be sent as one parameter. The driver does the same several times
 * slower, so it is left only the arrays that hold dates, bytes or other objects.
 */
export function arrayLiteral(values: readonly unknown[]): string | readonly unknown[] {
  if (values.every((value) => typeof value === 'number')) return `{${values.join()}}`;
  if (values.every((value) => typeof value === 'string' && !SPECIAL.test(value)))
    return `{"${values.join('","')}"}`;
  if (values.some((value) => typeof value === 'object' && value !== null)) return values;
  const elements = values.map((value) =>
    value === null || value === undefined ? 'NULL' : `"${`${value as string}`.replace(/["\\]/g, '\\$&')}"`,
  );
  return `{${elements.join()}}`;
}
