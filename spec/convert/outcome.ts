import { types } from 'node:util';
import type { Codec } from '../../src/convert/codec';
import { createCodec } from '../../src/convert/codecs';
import { Refusal } from '../../src/convert/refusal';
import { expectedText } from '../../src/messages/cells';
import { optionsNamedBy, refusalWording, sentencesOf } from '../../src/messages/english';
import { SheetCell } from '../../src/convert/sheet-cell';
import { createWriter } from '../../src/write/value-writers';

export const SEEDED = { seed: 20240315, numRuns: 500 };

/** A type's codec together with its writer. */
export function bothWays(type, notation) {
  return { ...createCodec(type, notation), write: createWriter(type, notation) };
}

/** What a codec makes of a cell, in a form that fits a table: a refusal as `<code>`, a Date as ISO text. */
export function outcome(codec: Codec, cell: unknown) {
  const value = codec.read(cell);
  if (value instanceof Refusal) return `<${wordsOf(value).code}>`;
  return types.isDate(value) ? value.toISOString() : value;
}

/** What the English catalogue makes of a refusal. */
export function wordsOf(refusal: unknown) {
  const { kind, params, expected } = refusal as Refusal;
  const fault = (refusal as Refusal).about('?');
  const advice = refusalWording(kind).advice(params);
  return { ...sentencesOf(fault), expected: expectedText(expected), advice, options: optionsNamedBy(fault) };
}

export function adviceFor(codec: Codec, cell: unknown) {
  return wordsOf(codec.read(cell)).advice;
}

export const sheetNumber = (value: number, text = String(value)) => new SheetCell('number', text, value);
export const sheetDate = (wall: string) => new SheetCell('date', wall, new Date(`${wall}Z`).getTime());
export const SHEET_TRUE = new SheetCell('boolean', 'TRUE', 1);
export const SHEET_NOON = new SheetCell('time', '12:00:00', 0.5);
