import { SourceError } from '../errors';

/** The input is not well-formed CSV: a stray or unclosed quote, bytes outside its encoding, or a limit passed. */
export class MalformedCsvError extends SourceError {
  override readonly name: string = 'MalformedCsvError';
  /** The line of the fault, counted from 1. For an unclosed quote, the line where it opens. */
  declare readonly line: number;
}
