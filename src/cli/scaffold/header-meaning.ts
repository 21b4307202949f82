import * as words from './header-words';
import { CASE_CHANGE } from './names';

/** What a header says of digits that could be anything. */
export type Meaning = 'code' | 'money' | 'date' | 'count' | undefined;

const LONGEST_HEADER = 200;
const ID = `(?:${patternOf(words.ID_WORDS)})`;
const [DATE, TIME, AMOUNT, MONEY, COUNT] = [
  words.DATE_WORDS,
  words.TIME_WORDS,
  words.AMOUNT_WORDS,
  words.MONEY_WORDS,
  words.COUNT_WORDS,
].map((list) => new RegExp(` (?:${patternOf(list)}) `, 'u'));
const ACCOUNT = new RegExp(` (?:${patternOf(words.ACCOUNT_WORDS)})${ID}? `, 'u');
const CODE = new RegExp(` (?:${patternOf(words.CODE_WORDS)}) ?${ID}?[ \\d]*$`, 'u');
const ENDS_WITH_ID = new RegExp(` ${ID}[ \\d]*$`, 'u');
/** Capitals hide where words end, as in `TRADEDATE` and `POSTDT`. */
const JOINED_DATE = /(?<!up|candi|man|vali)date |[^ ]{3}(?<!sta)dt /;
/** In English and German the last word leads: a "Fee account" is an account, and a "Card total" an amount. */
const ENDS_WITH_ACCOUNT = /(?: account| acct| card|konto) $/;
const ENDS_WITH_SUM = / (?:total|(?:account|card) value|payments?|deposits?|sales|interest) $/;
const ENDS_WITH_COUNT = / (?:count|qty|quantity|days) $/;
const SAYS_WHEN = / (?:at|on|data) $|^ data /;

/**
 * A code is no quantity, even where this file has none with a leading zero. Money has cents, even where it has none.
 * `fitsDates` says that the digits would do as dates, which settles a header such as "Payment due".
 */
export function meaningOf(header: string, fitsDates: boolean): Meaning {
  const text = wordsOf(header);
  const isId = ENDS_WITH_ID.test(text) || /#\s*$/.test(header);
  const isCode = ACCOUNT.test(text) || CODE.test(text);
  const isMoney = MONEY.test(text) || /\p{Sc}/u.test(header);
  if (isCode && (isId || (ENDS_WITH_ACCOUNT.test(text) && !/balance|amount|saldo|paid/.test(text))))
    return 'code';
  if ((AMOUNT.test(text) || isMoney) && / to date /.test(text)) return 'money';
  if (DATE.test(text) || JOINED_DATE.test(text) || (fitsDates && SAYS_WHEN.test(text))) return 'date';
  if (isId || ENDS_WITH_COUNT.test(text)) return 'count';
  if (AMOUNT.test(text) || ENDS_WITH_SUM.test(text) || / total due /.test(text)) return 'money';
  if (COUNT.test(text)) return 'count';
  if (TIME.test(text) && (fitsDates || !isMoney)) return 'date';
  if (isCode) return 'code';
  return isMoney ? 'money' : undefined;
}

/** The words of a header, each with a space on both sides. */
function wordsOf(header: string): string {
  const text = folded(header.slice(0, LONGEST_HEADER).replace(CASE_CHANGE, ' '));
  return ` ${(text.match(/[\p{L}\p{M}]+|\d+/gu) ?? []).join(' ')} `;
}

function patternOf(list: string): string {
  return folded(list).replaceAll(' ', '|').replaceAll('*', '[^ ]*').replaceAll('_', ' ?');
}

function folded(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
}
