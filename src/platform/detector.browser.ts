export type Detector = (typeof import('jschardet'))['chardet'];

let loaded: Detector | undefined;

export function detectorAtHand(): Detector | undefined {
  return loaded;
}

export async function fetchDetector(): Promise<void> {
  loaded ??= (await import('jschardet').catch(() => undefined))?.chardet;
}
