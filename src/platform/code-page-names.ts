type Iconv = typeof import('iconv-lite');

/** What an option's error says that an encoding must be. */
export const KNOWN_ENCODING = 'the name of an encoding, such as "windows-1252"';

/** iconv-lite, loaded on first use. `TextDecoder` reads windows-1252 as Latin-1 in Node 20. */
export const iconv = (): Iconv => require('iconv-lite') as Iconv;

/** Whether a code page has this name. The transfer encodings that iconv-lite also knows do not count. */
export function isCodePage(name: string): boolean {
  return !/base64|hex|utf.?7|^_/i.test(name) && iconv().encodingExists(name);
}
