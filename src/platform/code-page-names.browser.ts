export const KNOWN_ENCODING = 'the name of an encoding that a browser has, such as "windows-1252"';

/** The web's names for what Windows knows by a number. */
const NUMBERED: Record<string, string> = { 932: 'shift_jis', 936: 'gbk', 949: 'euc-kr', 950: 'big5' };

export function isCodePage(name: string): boolean {
  try {
    return Boolean(dosPageOf(name) ?? webDecoderOf(name));
  } catch {
    return false;
  }
}

/** A name without its marks and capitals. */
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
