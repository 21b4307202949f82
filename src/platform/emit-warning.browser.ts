/** Where a warning goes when no `onWarning` is given. */
export function emitWarning(warning: Error & { code: string }): void {
  console.warn(`[${warning.code}] ${warning.name}: ${warning.message}`);
}
