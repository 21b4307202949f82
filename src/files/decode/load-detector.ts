type CodePageDetector = typeof import('./rank-code-pages');

/** The detector of code pages, loaded on first use. A browser has none if its download fails or the caller cannot wait. */
export function loadDetector(
  _canWait: boolean,
): CodePageDetector | Promise<CodePageDetector | undefined> | undefined {
  // eslint-disable-next-line no-restricted-globals -- a browser gets the twin of this file
  return require('./rank-code-pages') as CodePageDetector;
}
