import { nativeBytes } from './bytes';
import type { CodePageReader } from './shared';

/** What an option's error says that an encoding must be. */
export const KNOWN_ENCODING = 'the name of an encoding, such as "windows-1252"';

type Iconv = typeof import('iconv-lite');

/** iconv-lite, loaded on first use. `TextDecoder` reads windows-1252 as Latin-1 in Node 20. */
export const iconv = (): Iconv => require('iconv-lite') as Iconv;

/** Whether a code page has this name. The transfer encodings that iconv-lite also knows do not count. */
export function isCodePage(name: string): boolean {
  return !/base64|hex|utf.?7|^_/i.test(name) && iconv().encodingExists(name);
}

/** Starts to decode one text. The name must have passed `isCodePage`. */
export function openCodePage(name: string): CodePageReader {
  const decoder = iconv().getDecoder(name);
  return (bytes, isLast) => decoder.write(nativeBytes(bytes)) + ((isLast && decoder.end()) || '');
}

/** The function that turns text into the bytes of an encoding. A character that it lacks becomes `?`. */
export function encoderOf(name: string): ((text: string) => Uint8Array) | undefined {
  return (text) => iconv().encode(text, name, { addBOM: false });
}
