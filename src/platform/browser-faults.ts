import { SourceError } from '../errors';

/** The error for what `parseRows` cannot do without waiting. */
export function mustWait(what: string): SourceError {
  return new SourceError(
    'dependency',
    `in a browser, parseRows cannot ${what}; use readRows(new Blob([content]))`,
  );
}

/** The error for a code page that must be guessed, when the detector has not come. */
export function noDetector(): SourceError {
  const message =
    "encoding: 'auto' must guess the code page, and the detector is not loaded; in a browser only readRows " +
    'downloads it, so use that, or name the encoding';
  return new SourceError('dependency', message);
}
