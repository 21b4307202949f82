import type { Scanner } from '../delimited/scanner';
import { sourceError } from '../errors';
import type { DecodingState } from './decode/input-decoder';

const PREVIEW_LENGTH = 30;

/**
 * Hands the scanner the text that a decoder just gave, then yields once, for the caller to drain the scanner.
 * If the decoder met bad bytes, it throws after that: the rows before them count, and their line is known.
 */
export function* feedScanner(
  scanner: Scanner,
  text: string,
  decoder: DecodingState,
  isLast: boolean,
): Generator<void> {
  scanner.push(text);
  if (decoder.fault) scanner.flush();
  else if (isLast) scanner.end();
  yield;
  if (!decoder.fault) return;

  const lines = scanner.unreadText().split(/\r\n|\r|\n/);
  const { encoding, fault, guess, likelyEncoding } = decoder;
  const place = { encoding, before: lines[lines.length - 1].slice(-PREVIEW_LENGTH), byte: fault.byte };
  const origin = { line: scanner.nextLine + lines.length - 1 };

  const { errorClass } = scanner.dialect;
  throw likelyEncoding === undefined
    ? sourceError('undecodable-text', { ...place, isGuess: guess !== undefined }, origin, errorClass)
    : sourceError('other-encoding', { ...place, likelyEncoding }, origin, errorClass);
}
