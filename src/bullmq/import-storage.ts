import type { OptionRule } from '../check-options';

/** Where the files of queued imports are, if not on a disk that all workers share. */
export interface ImportStorage {
  /** The size in bytes, and a text that changes with the content, such as an ETag. */
  stat(path: string): Promise<{ size: number; version: string }>;
  /** The bytes from `start` up to, and without, `end`. It is never asked for none. */
  read(path: string, range: { start: number; end: number }): Promise<AsyncIterable<Uint8Array>>;
}

/** What the option `storage` must be. */
export const STORAGE_RULE: OptionRule = [
  'an object with the functions stat and read',
  (value) => {
    const { stat, read } = (value ?? {}) as Record<string, unknown>;
    return typeof stat === 'function' && typeof read === 'function';
  },
];
