import { nativeBytes } from './bytes';

type Iconv = typeof import('iconv-lite');

/** Reads the bytes of one text in pieces. Bytes that the code page does not define become U+FFFD. */
export type CodePageReader = (bytes: Uint8Array, isLast: boolean) => string;

/** What an option's error says that an encoding must be. */
export const KNOWN_ENCODING = 'the name of an encoding, such as "windows-1252"';

// Not TextDecoder, which reads windows-1252 as Latin-1 in Node 20.
const iconv = (): Iconv => require('iconv-lite') as Iconv;

/** Whether a code page has this name. The transfer encodings that iconv-lite also knows do not count. */
export function isCodePage(name: string): boolean {
  return !/base64|hex|utf.?7|^_/i.test(name) && iconv().encodingExists(name);
}

/** Starts on a text. The name has passed `isCodePage`. */
export function openCodePage(name: string): CodePageReader {
  const decoder = iconv().getDecoder(name);
  return (bytes, isLast) => decoder.write(nativeBytes(bytes)) + ((isLast && decoder.end()) || '');
}
