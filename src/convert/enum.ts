import { shown } from '../printable';
import type { Codec } from './codec';
import { numberCodec } from './numbers/number-codecs';
import { Refusal } from './refusal';
import { stringCodec } from './text-codecs';

/** The values that a column allows: a TypeScript enum or a list. */
export type EnumOption =
  readonly (string | number | bigint | boolean)[] | Readonly<Record<string, string | number>>;

type Member = string | number | bigint | boolean;
type Spelling = readonly [text: string, member: Member];

const LISTED_MEMBERS = 12;

/** A codec that gives only `members`. `base` is the codec of the column's type, if it has one. */
export function createEnumCodec(members: EnumOption, base: Codec | undefined): Codec {
  const keys = isList(members) ? [] : entriesOf(members);
  const allowed = new Set(isList(members) ? members : keys.map(([, member]) => member));
  const expected = listOf([...allowed]);
  const unknown = new Refusal('enum', expected);
  const unclear = new Refusal('ambiguous', expected, 'it matches several of "enum" when case is ignored');

  // A typed column reads its values itself: under de-DE, "1.5" is not the member 1.5.
  const typed = base?.shortcut === 'text' ? undefined : base;
  const values = [...allowed]
    .filter((member) => typed === undefined || typeof member === 'string')
    .map((member): Spelling => [String(member), member]);
  const exact = new Map([...keys, ...values]);
  const caseless = new Map([...caselessIndex(keys, unclear), ...caselessIndex(values, unclear)]);
  const hasNumbers = [...allowed].some((member) => typeof member === 'number');
  const converter = typed ?? (base === undefined && hasNumbers ? numberCodec({}) : undefined);

  return {
    read(cell) {
      if (typed === undefined && allowed.has(cell as Member)) return cell;
      const text = stringCodec.read(cell);
      if (typed === undefined && exact.has(text as string)) return exact.get(text as string);
      const value = converter?.read(cell);
      if (allowed.has(value as Member)) return value;
      if (text instanceof Refusal) return unknown;
      const name = base?.shortcut === 'text' ? text : text.trim();
      const isUnsettled = value instanceof Refusal && value.code === 'ambiguous' && typed !== undefined;
      return exact.get(name) ?? caseless.get(foldCase(name)) ?? (isUnsettled ? value : unknown);
    },
    write(value) {
      const member = value as Member;
      if (!allowed.has(member)) return unknown;
      const cell = typed?.write(member);
      if (cell !== undefined && !(cell instanceof Refusal)) return cell;
      return typeof member === 'bigint' ? String(member) : member;
    },
  };
}

function isList(members: EnumOption): members is readonly Member[] {
  return Array.isArray(members);
}

/** Leaves out the entries that a numeric enum has from each value back to its key. */
function entriesOf(members: Readonly<Record<string, string | number>>): Spelling[] {
  return Object.entries(members).filter(
    ([key, value]) =>
      !(typeof value === 'string' && typeof members[value] === 'number' && String(members[value]) === key),
  );
}

function caselessIndex(spellings: readonly Spelling[], unclear: Refusal): Map<string, Member | Refusal> {
  const index = new Map<string, Member | Refusal>();
  for (const [text, member] of spellings) {
    const folded = foldCase(text);
    index.set(folded, (index.get(folded) ?? member) === member ? member : unclear);
  }
  return index;
}

/** Going through upper case makes `ß` match `SS`. */
function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase().normalize();
}

function listOf(members: readonly Member[]): string {
  const listed = `one of ${members.slice(0, LISTED_MEMBERS).map(shown).join(', ')}`;
  return members.length > LISTED_MEMBERS ? `${listed} and ${members.length - LISTED_MEMBERS} more` : listed;
}
