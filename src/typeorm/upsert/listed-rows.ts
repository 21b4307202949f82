import type { GivenList } from './upsert-dialect';

/** Each given row as its placeholders, and their parameters. Our own numbers are spelt out, to spare parameters. */
export function listedRows(lists: readonly GivenList[]): { slots: string[][]; parameters: unknown[] } {
  const parameters: unknown[] = [];
  const slots = lists[0].values.map((_, row) =>
    lists.map(({ column, values }) => {
      if (!column) return `${values[row] as number}`;
      parameters.push(values[row] ?? null);
      return '?';
    }),
  );
  return { slots, parameters };
}
