export const WESTERN = 'windows-1252';
/** Excel on a Mac saves its ordinary CSV in this, with CR at the end of each line. */
export const MAC = 'macintosh';
/**
 * The detector's name for each code page that Windows saves text in. Rarer pages are left out, since the detector
 * would often pick them wrongly.
 */
export const DETECTOR_NAMES: Record<string, string> = {
  [WESTERN]: 'cp1252',
  'windows-1250': 'cp1250',
  'windows-1251': 'cp1251',
  'windows-1253': 'cp1253',
  'windows-1254': 'cp1254',
  'windows-1255': 'cp1255',
  'windows-1256': 'cp1256',
  'windows-1257': 'cp1257',
  'windows-874': 'cp874',
  shift_jis: 'cp932',
  gb18030: 'gb18030',
  big5: 'big5hkscs',
  'euc-kr': 'cp949',
  [MAC]: 'mac-roman',
};

/** The code pages that `encoding: 'auto'` chooses from, the commonest first. */
export const CODE_PAGES = Object.keys(DETECTOR_NAMES).filter((name) => name !== MAC);
