/** Where a warning goes when no `onWarning` is given. */
export function emitWarning(warning: Error & { code: string }): void {
  try {
    process.emitWarning(warning);
  } catch {
    // Node refuses an `Error` of another realm, as all are under jest.
    process.emitWarning(warning.message, { type: warning.name, code: warning.code });
  }
}
