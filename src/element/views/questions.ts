// What the file does not prove, asked with the person's own cell, and the list of what they have decided.

import type { NotationChoice, Preview, Question } from '../../nestjs/import-page/protocol';
import type { Decision } from '../decisions';
import { button, card, type Content, h } from '../dom';
import type { ImportFlow } from '../import-flow';
import type { Texts } from '../texts/english';
import { columnName } from './cells';

/** The usual reading of two digits reaches so far back. */
const YEARS_BACK = 79;

interface Wording {
  question: string;
  answers: [label: string, decision: Decision][];
}

export function questionsCard(flow: ImportFlow, preview: Preview, texts: Texts): Content {
  const items = preview.questions.map((each, at) => {
    const header = each.column === undefined ? each.property : columnName(preview, each.column, texts);
    const { question, answers } = wordingOf(each, header, texts);
    return h(
      'li',
      {},
      h(
        'div',
        { id: `question-${at}` },
        h('strong', {}, question),
        h('small', {}, `${header} · ${texts.settles(each.count)}`),
      ),
      h(
        'div',
        { class: 'row', role: 'group', 'aria-labelledby': `question-${at}` },
        answers.map(([label, decision]) =>
          button(`${each.property} ${label}`, label, () => flow.decide(decision)),
        ),
      ),
    );
  });
  return (
    items.length > 0 && card('questions', texts.questionsTitle, h('ul', { class: 'list questions' }, items))
  );
}

export function decisionsCard(flow: ImportFlow, texts: Texts): Content {
  const items = flow.decisions.map((decision, at) =>
    h(
      'li',
      {},
      h('span', { id: `decision-${at}` }, decision.label),
      button(`undo ${decision.label}`, texts.undo, () => flow.undo(decision), {
        class: 'link',
        'aria-describedby': `decision-${at}`,
      }),
    ),
  );
  return items.length > 0 && card('decisions', texts.decisionsTitle, h('ul', { class: 'list' }, items));
}

function wordingOf({ about, property, text }: Question, header: string, texts: Texts): Wording {
  if (about === 'century') return centuryWording(text, texts);
  const answer = (label: string, choice: NotationChoice): Wording['answers'][number] => [
    label,
    { label: `${header}: ${texts.notations[choice]}`, notation: [property, choice] },
  ];
  if (about === 'day-order') {
    const [, first, second] = (/^\D*(\d\d?)\D+(\d\d?)\D/.exec(text) ?? []).map(Number);
    if (!(first <= 12 && second <= 12))
      return {
        question: texts.isDayFirst(text),
        answers: [answer(texts.yes, 'day'), answer(texts.no, 'month')],
      };
    const format = new Intl.DateTimeFormat(texts.language, { day: 'numeric', month: 'long' });
    const [dayFirst, monthFirst] = [new Date(2000, second - 1, first), new Date(2000, first - 1, second)].map(
      (day) => format.format(day),
    );
    return {
      question: texts.isDay(text, dayFirst),
      answers: [answer(`${texts.yes}, ${dayFirst}`, 'day'), answer(`${texts.no}, ${monthFirst}`, 'month')],
    };
  }
  const mark = /[.,](?=[^.,]*$)/.exec(text.replace(/\D+$/, ''))?.[0] ?? '.';
  const [decimal, thousands] = mark === ',' ? (['comma', 'point'] as const) : (['point', 'comma'] as const);
  const [, whole, decimals] = /^[^\d.,-]*([1-9]\d{0,2})[.,](\d{3})\D*$/.exec(text) ?? [];
  if (whole === undefined)
    return {
      question: texts.isDecimalMark(text, mark),
      answers: [answer(texts.yes, decimal), answer(texts.no, thousands)],
    };
  const value = Number(whole + decimals);
  return {
    question: texts.isThousands(text, value),
    answers: [
      answer(texts.yesThousands(value), thousands),
      answer(texts.noDecimal(whole, decimals.replace(/(?<=.)0+$/, '')), decimal),
    ],
  };
}

/** An answer holds for every such date of the file, so each one names its hundred years. */
function centuryWording(text: string, texts: Texts): Wording {
  const digits = /^\D*\d\d?(?:\W+\p{L}+\W+|\D+\d\d?\D+)(\d\d)(?!\d)/u.exec(text)?.[1];
  const yearFrom = (first: number): number => first + ((Number(digits) - (first % 100) + 100) % 100);
  const usual = new Date().getFullYear() - YEARS_BACK;
  const firsts = [usual, 1900, 2000].filter(
    (first) => first === usual || yearFrom(first) !== yearFrom(usual),
  );
  return {
    question: digits ? texts.isYear(text, yearFrom(usual)) : texts.whichYears(text),
    answers: firsts.map((first) => [
      digits
        ? `${first === usual ? texts.yes : texts.no}, ${yearFrom(first)} (${texts.years(first)})`
        : texts.years(first),
      { label: texts.twoDigitYears(first), twoDigitYears: first },
    ]),
  };
}
