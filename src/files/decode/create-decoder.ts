import { CodePageDecoder } from './code-page-decoder';
import type { Decoder } from './decoder';
import { unicodeName } from './encoding-names';
import { Utf8Decoder } from './utf8-decoder';
import { WideDecoder, type WideEncoding } from './wide-decoder';

/** A decoder that takes the bytes to be in this encoding, and looks for no byte-order mark. */
export function createDecoder(name: string): Decoder {
  const unicode = unicodeName(name);
  if (unicode === undefined) return new CodePageDecoder(name);
  if (unicode === 'utf-8') return new Utf8Decoder();
  return new WideDecoder((unicode.endsWith('e') ? unicode : `${unicode}le`) as WideEncoding);
}
