// A person's choices: their checks, and the options that they come to.

import type { HttpException } from '@nestjs/common';
import { checkOptions, is, type OptionRules } from '../../check-options';
import {
  COMMA_LOCALES,
  DAY_FIRST,
  MONTH_FIRST,
  type NotationKind,
  POINT_LOCALES,
} from '../../convert/auto-notation';
import { openKindOf } from '../../conform/auto-locale';
import { READ_RULES } from '../../files/read-options';
import { chosenHeaderLine, CONFORM_RULES, leftOutLines, type LineChoices } from '../../plan/conform-options';
import { NO_SOURCE } from '../../plan/mapping';
import { columnsOf, type Plan, type PlannedColumn, type SettledLocales } from '../../plan/plan';
import { settledLocales } from '../../plan/plan-of';
import { messageOf, shown } from '../../printable';
import { isRecord } from '../../type-guards';
import type { ImportOptions } from '../../typeorm/import-options';
import { badRequestException } from '../responses';
import type { Choices, Correction, NotationChoice } from './protocol';

/** How many columns the page shows, and so how many can be corrected. */
export const SHOWN_COLUMNS = 200;
const MAX_HEADER_LINE = 1000;
const MAX_LISTED = 10_000;
/** What a cell of a sheet holds. */
const MAX_TEXT_LENGTH = 32_767;

const NOTATIONS: Record<NotationChoice, [NotationKind, string]> = {
  comma: ['number', COMMA_LOCALES[0]],
  point: ['number', POINT_LOCALES[0]],
  day: ['date', DAY_FIRST],
  month: ['date', MONTH_FIRST],
};

const isBetween = (value: unknown, least: number, most: number): boolean =>
  Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= most;
const isLine = (value: unknown): boolean => isBetween(value, 1, Infinity);
const isListOf =
  (accepts: (each: unknown) => boolean) =>
  (value: unknown): boolean =>
    Array.isArray(value) && value.length <= MAX_LISTED && value.every(accepts);
const isSource = (value: unknown): boolean =>
  value === null || typeof value === 'string' || is.count[1](value);

const CHOICE_RULES: OptionRules<Choices> = {
  sheet: is.text,
  headerLine: [`a line up to ${MAX_HEADER_LINE}, or 0`, (value) => isBetween(value, 0, MAX_HEADER_LINE)],
  mapping: [
    'an object with a column, a header or null for each property',
    (value) => isRecord(value) && Object.values(value).flat().every(isSource),
  ],
  notation: [
    'an object with "comma", "point", "day" or "month" for each property',
    (value) =>
      isRecord(value) &&
      Object.values(value).every((each) => typeof each === 'string' && Object.hasOwn(NOTATIONS, each)),
  ],
  encoding: READ_RULES.fallbackEncoding,
  twoDigitYears: CONFORM_RULES.twoDigitYears,
  corrections: [
    `at most ${MAX_LISTED} of { column, line, text } or { column, from, text }`,
    isListOf(isCorrection),
  ],
  leaveOut: [`at most ${MAX_LISTED} lines`, isListOf(isLine)],
};

function isCorrection(value: unknown): boolean {
  if (!isRecord(value) || Object.keys(value).length !== 3) return false;
  const { column, line, from, text } = value as Partial<Correction>;
  const isText = typeof text === 'string' && text.length <= MAX_TEXT_LENGTH && !/\p{Cs}/u.test(text);
  return isText && isBetween(column, 0, SHOWN_COLUMNS - 1) && (isLine(line) || typeof from === 'string');
}

/** The response to a choice that cannot be followed. */
export function wrongChoice(message: string): HttpException {
  return badRequestException('choices', `choices: ${message}`);
}

/** The choices in a form's field. They are a stranger's input, so a wrong one is a 400. */
export function parseChoices(json = '{}'): Choices {
  try {
    const choices = JSON.parse(json) as Choices;
    checkOptions('choices', choices, CHOICE_RULES);
    return choices;
  } catch (error) {
    throw error instanceof SyntaxError
      ? wrongChoice('expected JSON')
      : badRequestException('choices', messageOf(error));
  }
}

/** Options with a person's choices in force. */
export type ChosenOptions = ImportOptions & LineChoices & { [settledLocales]: SettledLocales };

/** The application's options with the choices in force. `plan` is that of the options alone. */
export function withChoices(options: ImportOptions, plan: Plan, choices: Choices): ChosenOptions {
  const {
    mapping = {},
    notation = {},
    twoDigitYears = options.twoDigitYears,
    headerLine,
    leaveOut,
  } = choices;
  const chosen = Object.entries(mapping).map(([property, given]) => {
    const sources = [given].flat().map((source) => source ?? NO_SOURCE);
    return [property, sources] as [string, (string | number)[]];
  });
  return {
    ...options,
    mapping: { ...options.mapping, ...Object.fromEntries(chosen) },
    twoDigitYears,
    [chosenHeaderLine]: headerLine,
    [leftOutLines]: leaveOut && new Set(leaveOut),
    [settledLocales]: Object.fromEntries(
      Object.entries(notation).map(([property, choice]) => [
        property,
        localeOf(columnsOf(plan), property, choice),
      ]),
    ),
  };
}

function localeOf(columns: readonly PlannedColumn[], property: string, choice: NotationChoice): string {
  const [kind, locale] = NOTATIONS[choice];
  if (columns.some((column) => column.path === property && openKindOf(column) === kind)) return locale;
  throw wrongChoice(`the notation ${shown(choice)} cannot be chosen for ${shown(property)}`);
}
