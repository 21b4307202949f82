// `TextDecoder` has the code pages of the web, and its own idea of some. Here it is made to read as iconv-lite does.

import { latin1Text } from './bytes';

export type CodePageReader = (bytes: Uint8Array, isLast: boolean) => string;

export const KNOWN_ENCODING = 'the name of an encoding that a browser has, such as "windows-1252"';

/** The upper halves of the code pages in which Excel saves "CSV (MS-DOS)" in Europe and America. */
const DOS_PAGES: Record<string, string> = {
  437: 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0',
  850: 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0',
  852: 'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0',
};

/** The web's names for what Windows knows by a number. */
const NUMBERED: Record<string, string> = { 932: 'shift_jis', 936: 'gbk', 949: 'euc-kr', 950: 'big5' };

export function isCodePage(name: string): boolean {
  try {
    openCodePage(name);
    return true;
  } catch {
    return false;
  }
}

export function openCodePage(name: string): CodePageReader {
  const plain = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  const number = /^(?:cp|win|windows|ibm|ms)?(\d+)$/.exec(plain)?.[1];
  const upperHalf = number && DOS_PAGES[number];
  if (upperHalf) return singleBytes((byte) => upperHalf[byte - 0x80]);

  const label = number
    ? (NUMBERED[number] ?? (number === '866' ? number : `windows-${number}`))
    : /^iso8859\d/.test(plain) || /^latin\d/.test(plain)
      ? plain.replace(/^iso8859/, 'iso-8859-')
      : name;
  const decoder = new TextDecoder(label);
  const { encoding } = decoder;
  if (/^utf|2022|user/.test(encoding)) throw new RangeError(name);
  if (!encoding.startsWith('windows-')) return (bytes, isLast) => decoder.decode(bytes, { stream: !isLast });

  // The web takes ASCII and three ISO pages for pages of Windows, and fills the gaps of those with control codes.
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
