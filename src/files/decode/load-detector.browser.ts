/** A sync caller never gets it, even after a download, so that no result depends on what the page read before. */
export function loadDetector(
  canWait: boolean,
): Promise<typeof import('./rank-code-pages') | undefined> | undefined {
  return canWait ? import('./rank-code-pages').catch(() => undefined) : undefined;
}
