import { isAscii, isUtf8, latin1Bytes, latin1Text, utf8Text } from '../../platform/bytes';

/** UTF-8 with a few damaged bytes is still UTF-8: a code page would garble all the rest without a word. */
export function isMostlyUtf8(bytes: Uint8Array): boolean {
  if (isUtf8(bytes)) return true;
  const text = utf8Text(bytes);
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) balance += code === 0xfffd ? -1 : 1;
  }
  return balance > 0;
}

// Two or three characters of an East Asian code page are valid UTF-8 now and then, but seldom these.
const TELLING =
  /[\w ][\xa0-\u017f]|[\xa0-\u017f][\w\xa0-\u017f]|[\u2010-\u2122\u3000-\u9fff\uac00-\ud7a3\p{Emoji_Presentation}]|[\u0386-\u045f]{3}/u;
const MANY = /(?:[^\0-\x7f][\0-\x7f]*){5}/;

/** Whether the bytes are UTF-8, and not by chance. */
export function isClearlyUtf8(bytes: Uint8Array): boolean {
  if (!isUtf8(bytes)) return false;
  const text = utf8Text(bytes);
  return TELLING.test(text) || MANY.test(text);
}

/** Whether the bytes are UTF-8, damaged or not: most characters are valid, or one line in three is clearly so. */
export function seemsUtf8(bytes: Uint8Array): boolean {
  if (isUtf8(bytes)) return true;
  const lines = latin1Text(bytes)
    .split(/[\r\n]/)
    .map((line) => latin1Bytes(line))
    .filter((line) => !isAscii(line));
  return lines.filter(isClearlyUtf8).length * 3 >= lines.length || (isMostlyUtf8(bytes) && isTelling(bytes));
}

function isTelling(bytes: Uint8Array): boolean {
  return TELLING.test(utf8Text(bytes));
}
