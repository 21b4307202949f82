import { type CodePageReader, openCodePage } from '../../platform/code-pages';
import type { Decoder, DecodingFault } from './decoder';

/** Decodes a legacy code page, and stops at the first bytes that it does not define. */
export class CodePageDecoder implements Decoder {
  fault: DecodingFault | undefined;
  private readonly read: CodePageReader;

  constructor(readonly encoding: string) {
    this.read = openCodePage(encoding);
  }

  write(bytes: Uint8Array, isLast: boolean): string {
    const text = this.read(bytes, isLast);
    const bad = text.indexOf('\ufffd');
    if (bad < 0) return text;
    this.fault = {};
    return text.slice(0, bad);
  }
}
