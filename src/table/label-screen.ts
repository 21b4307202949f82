// Design: a blank row, a repeated header and a total all show in a row's first cell, and their rules are too slow to run
// on every row. The screen compares only letters and digits, without case and accents, and those only by a hash. Each
// rule compares more strictly than that, so the screen lets no row past that a rule would catch. The rules still decide.

import { codeAt } from '../convert/fast/fast-reader';
import { ESCAPED } from '../delimited/record-scan';
import type { Cursor } from '../rows/cursor';

const SLOTS = 1 << 14;
/** What a slot says of the letters so far: some label goes on from them, is exactly them, or takes anything after them. */
const [CONTINUES, IS_WHOLE, IS_OPEN] = [1, 2, 4];
/** What `letterOf` gives for a character that is left out, and for one that may stand for several letters. */
const [IGNORED, UNSURE] = [1, 2];
/** The vowels and final consonants of Hangul go too, so that a syllable is one letter. */
const NOT_A_LETTER = /[^\p{L}\p{N}]|[\u1160-\u11ff]/gu;

/** The cache of `letterOf`, by code unit. */
const letters = new Uint16Array(0x10000);

/** The texts that a screen looks out for. */
interface Labels {
  /** Texts that a cell may be. */
  readonly whole: Iterable<string>;
  /** Texts that a cell may start or end with. */
  readonly starts: Iterable<string>;
  readonly ends: Iterable<string>;
}

/** Shows from a few characters that a row's first cell is filled, and is none of some labels. */
export class LabelScreen {
  private readonly forwards = new Uint8Array(SLOTS);
  private readonly backwards = new Uint8Array(SLOTS);

  constructor({ whole, starts, ends }: Labels) {
    for (const label of ['', ...whole]) add(this.forwards, label, IS_WHOLE);
    for (const label of starts) add(this.forwards, label, IS_OPEN);
    for (const label of ends) add(this.backwards, [...label].reverse().join(''), IS_OPEN);
  }

  /** False if the first cell is certainly text that is not blank and matches no label. */
  mayMatch(row: Cursor): boolean {
    const { scanner } = row;
    if (scanner !== undefined) {
      const { bounds, firstSlot, text } = scanner;
      if (bounds[firstSlot + 2] !== ESCAPED)
        return this.mayMatchText(text, bounds[firstSlot], bounds[firstSlot + 1]);
    }
    const cell = row.cell(0);
    return typeof cell !== 'string' || this.mayMatchText(cell, 0, cell.length);
  }

  private mayMatchText(text: string, start: number, end: number): boolean {
    return (
      follows(this.forwards, text, start, end, 1) || follows(this.backwards, text, end - 1, start - 1, -1)
    );
  }
}

function add(slots: Uint8Array, label: string, mark: number): void {
  let slot = 0;
  for (let at = 0; at < label.length; at++) {
    const letter = letterOf(label.charCodeAt(at));
    if (letter === UNSURE) return void (slots[slot] |= IS_OPEN);
    if (letter === IGNORED) continue;
    slot = nextSlot(slot, letter);
    slots[slot] |= CONTINUES;
  }
  slots[slot] |= mark;
}

/** Whether the letters from `first` up to `stop` lead to the end of a label. Most cells leave all labels at once. */
function follows(slots: Uint8Array, text: string, first: number, stop: number, step: 1 | -1): boolean {
  let slot = 0;
  for (let at = first; at !== stop; at += step) {
    const letter = letterOf(codeAt(text, at));
    if (letter === IGNORED) continue;
    if (letter === UNSURE) return true;
    slot = nextSlot(slot, letter);
    if (slots[slot] === 0) return false;
    if ((slots[slot] & IS_OPEN) !== 0) return true;
  }
  return (slots[slot] & IS_WHOLE) !== 0;
}

/** Never 0, which is the slot before the first letter. */
function nextSlot(slot: number, letter: number): number {
  return (slot * 131 + letter) & (SLOTS - 1) || 1;
}

/** The code of a character without its case, accents and Unicode form. */
function letterOf(code: number): number {
  return letters[code] || (letters[code] = fold(String.fromCharCode(code)));
}

function fold(character: string): number {
  if (/\p{Cs}/u.test(character)) return UNSURE;
  const folded = character
    .normalize('NFKD')
    .toLowerCase()
    .toUpperCase()
    .normalize('NFKD')
    .replace(NOT_A_LETTER, '');
  return folded === '' ? IGNORED : folded.length > 1 ? UNSURE : folded.charCodeAt(0);
}
