import { nativeBytes } from './bytes';
import { iconv } from './code-page-names';

/** Reads the bytes of one text in pieces. Bytes that the code page does not define become U+FFFD. */
export type CodePageReader = (bytes: Uint8Array, isLast: boolean) => string;

/** Starts on a text. The name has passed `isCodePage`. */
export function openCodePage(name: string): CodePageReader {
  const decoder = iconv().getDecoder(name);
  return (bytes, isLast) => decoder.write(nativeBytes(bytes)) + ((isLast && decoder.end()) || '');
}
