// `TextDecoder` has the code pages of the web, and its own idea of some. Here it is made to read as iconv-lite does.

import { latin1Text } from './bytes';
import type { CodePageReader } from './shared';

export const KNOWN_ENCODING = 'the name of an encoding that a browser has, such as "windows-1252"';

/** The web's names for what Windows knows by a number. */
const NUMBERED: Record<string, string> = { 932: 'shift_jis', 936: 'gbk', 949: 'euc-kr', 950: 'big5' };

/** The upper halves of the code pages that `dosPageOf` names. */
const DOS_PAGES: Record<string, string> = {
  437: 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0',
  850: 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0',
  852: 'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0',
};

export function isCodePage(name: string): boolean {
  try {
    return Boolean(dosPageOf(name) ?? webDecoderOf(name));
  } catch {
    return false;
  }
}

/** A name in lower case, without punctuation. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** The number of a code page in which Excel saves "CSV (MS-DOS)" in Europe and America. The web has none of them. */
export function dosPageOf(name: string): string | undefined {
  return /^(?:437|850|852)$/.exec(numberOf(name) ?? '')?.[0];
}

/** Throws unless the web has this code page. */
export function webDecoderOf(name: string): TextDecoder {
  const [plain, number] = [plainName(name), numberOf(name)];
  const label = number
    ? (NUMBERED[number] ?? (number === '866' ? number : `windows-${number}`))
    : /^iso8859\d/.test(plain) || /^latin\d/.test(plain)
      ? plain.replace(/^iso8859/, 'iso-8859-')
      : name;
  const decoder = new TextDecoder(label);
  if (/^utf|2022|user/.test(decoder.encoding)) throw new RangeError(name);
  return decoder;
}

function numberOf(name: string): string | undefined {
  return /^(?:cp|win|windows|ibm|ms)?(\d+)$/.exec(plainName(name))?.[1];
}

export function openCodePage(name: string): CodePageReader {
  const dosPage = dosPageOf(name);
  if (dosPage) return singleBytes((byte) => DOS_PAGES[dosPage][byte - 0x80]);

  const plain = plainName(name);
  const decoder = webDecoderOf(name);
  const { encoding } = decoder;
  if (!encoding.startsWith('windows-')) return (bytes, isLast) => decoder.decode(bytes, { stream: !isLast });

  // The web reads ASCII and three ISO pages as Windows pages, and fills the gaps of those with control codes.
  if (/ascii|ansi/.test(plain)) return singleBytes(() => '\ufffd');
  const isIso = !plain.endsWith(encoding.slice('windows-'.length));
  return singleBytes((byte) =>
    isIso && byte <= 0xa0
      ? String.fromCharCode(plain === 'tis620' ? 0xfffd : byte)
      : decoder.decode(Uint8Array.of(byte)).replace(/[\x80-\x9f]/, '\ufffd'),
  );
}

function singleBytes(characterOf: (highByte: number) => string): CodePageReader {
  const known: string[] = [];
  return (bytes) =>
    latin1Text(bytes).replace(/[\x80-\xff]/g, (high) => {
      const byte = high.charCodeAt(0);
      return (known[byte] ??= characterOf(byte));
    });
}

/** The web can write only UTF-8. */
export const encoderOf: (name: string) => ((text: string) => Uint8Array) | undefined = () => undefined;
