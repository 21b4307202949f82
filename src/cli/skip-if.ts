/** The `skipIf` that `--skip-if` stands for. */
export function skipIfOf(pattern: RegExp): (cells: string[]) => boolean {
  return (cells) => pattern.test(cells.find((cell) => cell.trim())?.trim() ?? '');
}

/** The same function as TypeScript. */
export function skipIfSource(pattern: RegExp): string {
  return `(cells) => ${String(pattern)}.test(cells.find((cell) => cell.trim())?.trim() ?? '')`;
}
