import { FLAGS } from './flags';

/** Options that are ordinary words too count only where a message sets them off as code. */
const ORDINARY_WORD = /^[a-z]+$/;
/** A cell or a header that a message quotes names no option. */
const QUOTED_DATA = /\b(?:got|column|at|with|on|found|headers?|mean|are) "[^"]*"(?:, "[^"]*")*/gi;

/** Lines that give the flag for each option of the library that these messages name. */
export function flagHint(messages: readonly string[]): string[] {
  const text = messages.join('\n').replace(QUOTED_DATA, '');
  return FLAGS.flatMap(({ name, value, option }) => {
    if (option === undefined) return [];
    const mention = ORDINARY_WORD.test(option)
      ? `"${option}"|try ${option}:|set ${option}\\b|another ${option}`
      : `\\b${option}\\b`;
    const flag = `--${name}${value ? ` ${value}` : ''}`;
    return new RegExp(mention).test(text) ? [`On the command line, ${option} is ${flag}.`] : [];
  });
}
