import { isCodePage } from '../../platform/code-pages';
import { CodePageDecoder } from './code-page-decoder';
import type { Decoder } from './decoder';
import { Utf8Decoder } from './utf8-decoder';
import { WideDecoder, type WideEncoding } from './wide-decoder';

/** `utf-8`, `utf-16`, `utf-32be` and so on for any spelling of a Unicode encoding's name. */
export function unicodeName(name: string): string | undefined {
  const plain = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  const match = /^utf(8|(?:16|32)(?:le|be)?)(?:sig|bom)?$/.exec(
    plain.replace('ucs2', 'utf16').replace('ucs4', 'utf32'),
  );
  return match ? `utf-${match[1]}` : undefined;
}

/** Whether `createDecoder` takes this name. */
export function isKnownEncoding(name: string): boolean {
  return unicodeName(name) !== undefined || isCodePage(name);
}

/** A decoder that takes the bytes to be in this encoding, and looks for no byte-order mark. */
export function createDecoder(name: string): Decoder {
  const unicode = unicodeName(name);
  if (unicode === undefined) return new CodePageDecoder(name);
  if (unicode === 'utf-8') return new Utf8Decoder();
  return new WideDecoder((unicode.endsWith('e') ? unicode : `${unicode}le`) as WideEncoding);
}
