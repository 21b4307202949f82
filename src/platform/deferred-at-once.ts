/** Gives sync runs the deferred code. A page that calls this has that code in its first download. */
export function includeDeferred(): void {}
