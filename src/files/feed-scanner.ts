import type { Scanner } from '../delimited/scanner';
import { printable } from '../printable';
import type { Decoder } from './decode/decoder';

const PREVIEW_LENGTH = 30;

/**
 * Hands the scanner the text that a decoder just gave, then yields once, for the caller to drain the scanner.
 * If the decoder met bad bytes, it throws after that: the rows before them count, and their line is known.
 */
export function* feedScanner(
  scanner: Scanner,
  text: string,
  decoder: Pick<Decoder, 'encoding' | 'fault'>,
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
  const advice =
    decoder.encoding === 'utf-8'
      ? "try encoding: 'windows-1252' for a Western language, or the file's own, such as 'windows-1251', 'shift_jis' or 'gbk'"
      : 'the file is damaged, or has another encoding';
  const message = `the text is not ${decoder.encoding.toUpperCase()} at "${preview}"; ${advice}`;
  throw new scanner.dialect.errorClass('encoding', message, { line: scanner.nextLine + lines.length - 1 });
}
