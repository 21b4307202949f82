type Detector = (typeof import('jschardet'))['chardet'];

/** jschardet, which is large, so it loads on first use. */
export function loadDetector(): Detector {
  return (require('jschardet') as typeof import('jschardet')).chardet;
}
