import type { Decoder, DecodingFault } from './decoder';

type Iconv = typeof import('iconv-lite');

// Not TextDecoder, which reads windows-1252 as Latin-1 in Node 20.
const iconv = (): Iconv => require('iconv-lite') as Iconv;

/** Whether a code page has this name. The transfer encodings that iconv-lite also knows do not count. */
export function isCodePage(name: string): boolean {
  return !/base64|hex|utf.?7|^_/i.test(name) && iconv().encodingExists(name);
}

/** Decodes a legacy code page, and stops at the first bytes that it does not define. */
export class CodePageDecoder implements Decoder {
  fault: DecodingFault | undefined;
  private readonly inner: { write(bytes: Buffer): string; end(): string | undefined };

  constructor(readonly encoding: string) {
    this.inner = iconv().getDecoder(encoding);
  }

  write(bytes: Buffer, isLast: boolean): string {
    const text = this.inner.write(bytes) + ((isLast && this.inner.end()) || '');
    const bad = text.indexOf('\ufffd');
    if (bad < 0) return text;
    this.fault = {};
    return text.slice(0, bad);
  }
}
