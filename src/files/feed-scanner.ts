import type { Scanner } from '../delimited/scanner';
import { printable } from '../printable';
import type { DecodingState } from './decode/decoder';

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
  const byte = decoder.fault.byte === undefined ? '?' : `\\x${decoder.fault.byte.toString(16).toUpperCase()}`;
  const preview = printable(lines[lines.length - 1].slice(-PREVIEW_LENGTH)) + byte;
  const { advice, reason } = explain(decoder);
  const message = `the text is not ${decoder.encoding.toUpperCase()} at "${preview}"; ${advice}`;
  const line = scanner.nextLine + lines.length - 1;
  throw new scanner.dialect.errorClass('encoding', message, { line, reason });
}

function explain({ fault, guess }: DecodingState): { advice: string; reason?: string } {
  const likely = fault?.likelyEncoding;
  if (likely !== undefined) {
    return {
      advice: `it looks like ${likely}, so try encoding: '${likely}'`,
      reason: `The file seems to be saved in the encoding ${likely}; save it as "CSV UTF-8" or as an Excel workbook.`,
    };
  }
  if (guess) return { advice: "that was a guess from the lines before, so set encoding to the file's own" };
  return { advice: 'the file is damaged, or has another encoding' };
}
