/**
 * Turns bytes that arrive in chunks into text, and never makes up a character. It copies what it holds back, so a
 * caller may reuse its buffer.
 */
export interface Decoder {
  /** A name that `createDecoder` takes. */
  readonly encoding: string;
  /** Set at the first bytes that cannot be decoded. The text given so far is all that comes before them. */
  readonly fault: DecodingFault | undefined;
  /** The text that these bytes complete. */
  write(bytes: Uint8Array, isLast: boolean): string;
}

/** Bytes that cannot be decoded. */
export interface DecodingFault {
  /** The first bad byte, if it is known. */
  byte?: number;
}
