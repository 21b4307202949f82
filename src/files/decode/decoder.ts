import type { Detector } from '../../platform/detector';

/**
 * Turns bytes that arrive in pieces into text, and never makes up a character.
 * It copies what it holds back, so a caller may reuse its buffer.
 */
export interface Decoder {
  /** A name that `createDecoder` takes. It can change until the last byte has come. */
  readonly encoding: string;
  /** Set at the first bytes that have no reading. The text given so far is all that stands before them. */
  readonly fault: DecodingFault | undefined;
  /** Set once a detector has chosen the encoding. */
  readonly guess?: EncodingGuess;
  /** Set if `write` has stopped for want of the detector. It gives the rest of that text, and must be called next. */
  readonly resume?: (detector: Detector | undefined) => string;
  /** The text that these bytes complete. */
  write(bytes: Uint8Array, isLast: boolean): string;
}

/** What the reader of a decoder's text must know about it. */
export type DecodingState = Omit<Decoder, 'write' | 'resume'>;

/** An encoding that nothing proves. */
export interface EncodingGuess {
  encoding: string;
  /** Matches a character that depends on the guess. */
  uncertain: RegExp;
}

/** Bytes that have no reading. */
export interface DecodingFault {
  /** The first of them, where it is known. */
  byte?: number;
  /** The code page that the text seems to have in place of UTF-8. */
  likelyEncoding?: string;
}
