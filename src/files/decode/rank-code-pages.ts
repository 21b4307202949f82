import { latin1Bytes, latin1Text } from '../../platform/bytes';
import type { Detector } from '../../platform/detector';
import { CodePageDecoder } from './code-page-decoder';
import { shareOfOddWords } from './odd-words';

const WESTERN = 'windows-1252';
/** The detector's name for each code page that Windows saves text in. Given rarer ones, it often picks them. */
const DETECTOR_NAMES: Record<string, string> = {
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
};

/** The code pages that `encoding: 'auto'` chooses from, the commonest first. */
export const CODE_PAGES = Object.keys(DETECTOR_NAMES);

const SAMPLE_SIZE = 8192;
/** A lead of less than this factor is a near tie. */
const NEAR_TIE = 1.5;
/** Below about this, the detector's confidence is noise. */
const NOISE = 0.01;
/** A reading in which every word is odd keeps this share of its score. */
const ODD_SHARE = 0.01;

/** A code page, and how well it reads some bytes. */
export interface RankedCodePage {
  encoding: string;
  score: number;
  /** What it makes of the words outside ASCII. */
  reading: string;
}

/**
 * The code pages that define all these bytes, the likeliest first; a near tie goes to windows-1252. The detector
 * is made for prose, and errs on the few words of a table, so readings that no language would spell count less.
 */
export function rankCodePages(
  detector: Detector,
  bytes: Uint8Array,
  candidates: readonly string[] = CODE_PAGES,
): RankedCodePage[] {
  const sample = wordsOutsideAscii(bytes);
  const answers = detector.detectAll(sample, {
    includeEncodings: Object.values(DETECTOR_NAMES),
    ignoreThreshold: true,
    compatNames: false,
  });
  const ranked = candidates.flatMap((encoding) => {
    if (!defines(encoding, bytes)) return [];
    const confidence =
      answers.find((answer) => answer.encoding === DETECTOR_NAMES[encoding])?.confidence ?? 0;
    const reading = new CodePageDecoder(encoding).write(sample, false);
    const score = (confidence + NOISE) * ODD_SHARE ** shareOfOddWords(reading);
    return [{ encoding, score, reading }];
  });
  return ranked.sort((a, b) => weightOf(b) - weightOf(a));
}

/** Whether the first is well ahead. Where the bytes were the whole text, one that reads alike is no rival. */
export function hasClearLead([best, ...others]: RankedCodePage[], isWholeText: boolean): boolean {
  return others.every(
    (other) => (isWholeText && other.reading === best.reading) || weightOf(other) * NEAR_TIE < best.score,
  );
}

function weightOf({ encoding, score }: RankedCodePage): number {
  return encoding === WESTERN ? score * NEAR_TIE : score;
}

function defines(encoding: string, bytes: Uint8Array): boolean {
  const decoder = new CodePageDecoder(encoding);
  decoder.write(bytes, false);
  return !decoder.fault;
}

/** Each such word once. Numbers, codes and repeats would drown them. No byte below 0x30 is part of a character. */
function wordsOutsideAscii(bytes: Uint8Array): Uint8Array {
  const words = latin1Text(bytes).split(/[\0-&(-/:-?]+/);
  const telling = new Set(words.filter((word) => /[\x80-\xff]/.test(word)));
  return latin1Bytes(`${[...telling].join(' ').slice(0, SAMPLE_SIZE)} `);
}
