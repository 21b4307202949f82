// `TextDecoder` has the code pages of the web, and its own idea of some. Here it is made to read as iconv-lite does.

import { latin1Text } from './bytes';
import { dosPageOf, plainName, webDecoderOf } from './code-page-names.browser';

export type CodePageReader = (bytes: Uint8Array, isLast: boolean) => string;

/** The upper halves of the code pages that `dosPageOf` names. */
const DOS_PAGES: Record<string, string> = {
  437: 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0',
  850: 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0',
  852: 'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0',
};

export function openCodePage(name: string): CodePageReader {
  const dosPage = dosPageOf(name);
  if (dosPage) return singleBytes((byte) => DOS_PAGES[dosPage][byte - 0x80]);

  const plain = plainName(name);
  const decoder = webDecoderOf(name);
  const { encoding } = decoder;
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
