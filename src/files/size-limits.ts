import { sourceError, type SourceError } from '../errors';
import { DEFAULT_HELD_SIZE } from '../workbook/limits';
import type { ReadSettings } from './read-options';

type SizeOption = 'maxBytes' | 'maxUnpackedSize';

/** The most bytes that `option` allows. */
export function limitOf(option: SizeOption, settings: ReadSettings): number {
  return settings[option] ?? DEFAULT_HELD_SIZE;
}

/** Throws if `size` bytes are more than the limit that `option` sets. */
export function checkSize(size: number, option: SizeOption, settings: ReadSettings): void {
  if (size > limitOf(option, settings)) throw tooLarge(option, settings);
}

/** The error for an input past that limit. */
export function tooLarge(option: SizeOption, settings: ReadSettings): SourceError {
  return sourceError('input-too-large', { option, limit: limitOf(option, settings) });
}
