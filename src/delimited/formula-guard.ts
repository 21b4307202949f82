// Text that already starts with apostrophes gets one more, so that dropping one is always right.
const FORMULA = /^'*[=+\-@\t\r]/;
// Digits with the marks of any locale between them, which a spreadsheet has nothing to run in.
const SIGNED_NUMBER = /^'*[+-][.,]?\d[\d.,'\u2019 \u00a0\u202f]*(?:[eE][+-]?\d+)?$/;

function needsGuard(text: string): boolean {
  return FORMULA.test(text) && !SIGNED_NUMBER.test(text);
}

/** Earlier releases guarded these, so the guard is still dropped on reading. */
function isSignedPercentage(text: string): boolean {
  return text.endsWith('%') && !text.startsWith("'") && SIGNED_NUMBER.test(text.slice(0, -1));
}

/** Puts an apostrophe before text that a spreadsheet would run as a formula. */
export function guardFormula(text: string): string {
  return needsGuard(text) && !isSignedPercentage(text) ? `'${text}` : text;
}

/** Undoes what `guardFormula` does, in this release or an earlier one. */
export function unguardFormula(text: string): string {
  return text.startsWith("'") && needsGuard(text) ? text.slice(1) : text;
}
