// Design: a blank row, a repeated header and a total all show in a row's first cell, and their rules are too slow to run
// on every row. The screen compares only letters and digits, without case and accents, and takes some letters beyond
// ASCII for one. Each rule compares more strictly than that, so the screen lets no row past that a rule would catch.
// The rules still decide.

import { codeAt } from '../convert/fast/fast-reader';
import { ESCAPED } from '../delimited/record-scan';
import type { Cursor } from '../rows/cursor';

/** What `letterOf` gives for a character that is left out, and for one that may mean several letters. */
const [IGNORED, UNSURE] = [1, 2];
/** ASCII has a code for each digit and letter, from this one on. The rest of Unicode shares the remaining codes. */
const [FIRST_ASCII, FIRST_SHARED, ALPHABET_SIZE] = [3, 39, 64];
/** The vowels and final consonants of Hangul go too, so that a syllable is one letter. */
const NOT_A_LETTER = /[^\p{L}\p{N}]|[\u1160-\u11ff]/gu;

/** What a node of a trie says of the letters that lead to it: they are a whole label, or anything may follow them. */
const [IS_WHOLE, IS_OPEN] = [1, 2];
/** Once a trie is this large, further labels are known only by their start. */
const MAX_NODES = 4096;

/** The cache of `letterOf`, by code unit. */
const letters = new Uint8Array(0x10000);

/** A cell, or the code units of a scanner, which are faster to read than its text. */
type Text = string | Uint16Array;

/** The texts that a screen looks out for. */
interface Labels {
  /** Texts that a cell may be. */
  readonly whole: readonly string[];
  /** Texts that a cell may start or end with. */
  readonly starts: readonly string[];
  readonly ends: readonly string[];
}

/** Shows from a few characters that a row's first cell is filled, and is none of some labels. */
export class LabelScreen {
  private readonly forwards: Trie;
  private readonly backwards: Trie;

  constructor({ whole, starts, ends }: Labels) {
    const reversed = ends.map((label) => [...label].reverse().join(''));
    this.forwards = new Trie(starts, ['', ...whole]);
    this.backwards = new Trie(reversed, []);
  }

  /** False if the first cell is certainly text that is not blank and matches no label. */
  mayMatch(row: Cursor): boolean {
    const { scanner } = row;
    if (scanner !== undefined) {
      const { bounds, firstSlot, codes } = scanner;
      if (bounds[firstSlot + 2] !== ESCAPED)
        return this.mayMatchText(codes, bounds[firstSlot], bounds[firstSlot + 1]);
    }
    const cell = row.cell(0);
    return typeof cell !== 'string' || this.mayMatchText(cell, 0, cell.length);
  }

  private mayMatchText(text: Text, start: number, end: number): boolean {
    return this.forwards.has(text, start, end, 1) || this.backwards.has(text, end - 1, start - 1, -1);
  }
}

/** Labels by their letters. Nodes are numbered, from 0 for the root. */
class Trie {
  /** For each node and letter, the next node, or 0. */
  private readonly children: Uint16Array;
  private readonly marks: Uint8Array;
  private size = 1;

  constructor(prefixes: readonly string[], whole: readonly string[]) {
    const letterCount = [...prefixes, ...whole].reduce((sum, label) => sum + label.length, 0);
    this.marks = new Uint8Array(Math.min(1 + letterCount, MAX_NODES));
    this.children = new Uint16Array(this.marks.length * ALPHABET_SIZE);
    for (const label of prefixes) this.add(label, IS_OPEN);
    for (const label of whole) this.add(label, IS_WHOLE);
  }

  /** Whether the letters from `first` up to `stop` lead to the end of a label. Most cells leave all labels at once. */
  has(text: Text, first: number, stop: number, step: 1 | -1): boolean {
    const { children, marks } = this;
    let node = 0;
    for (let at = first; at !== stop && marks[node] < IS_OPEN; at += step) {
      const letter = letterOf(typeof text === 'string' ? codeAt(text, at) : text[at]);
      if (letter === IGNORED) continue;
      if (letter === UNSURE) return true;
      node = children[node * ALPHABET_SIZE + letter];
      if (node === 0) return false;
    }
    return marks[node] !== 0;
  }

  private add(label: string, mark: number): void {
    const { children, marks } = this;
    let node = 0;
    for (let at = 0; at < label.length; at++) {
      const letter = letterOf(label.charCodeAt(at));
      if (letter === IGNORED) continue;
      const edge = node * ALPHABET_SIZE + letter;
      if (letter === UNSURE || (children[edge] === 0 && this.size === marks.length))
        return void (marks[node] |= IS_OPEN);
      node = children[edge] ||= this.size++;
    }
    marks[node] |= mark;
  }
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
  if (folded.length !== 1) return folded === '' ? IGNORED : UNSURE;
  const code = folded.charCodeAt(0);
  return code < 0x80
    ? FIRST_ASCII + parseInt(folded, 36)
    : FIRST_SHARED + (code % (ALPHABET_SIZE - FIRST_SHARED));
}
