import type { Codec } from './codec';
import { keepsText, stringCodec } from './codecs';
import { numberCodec } from './numbers/number-codecs';
import { Refusal } from './refusal';

/** The values that a column allows: a TypeScript enum or a list. */
export type EnumOption =
  readonly (string | number | bigint | boolean)[] | Readonly<Record<string, string | number>>;

/** One of the values that an enum allows. */
export type EnumMember = string | number | bigint | boolean;
type Spelling = readonly [text: string, member: EnumMember];

/** A codec that gives only `members`. `base` is the codec of the column's type, if it has one. */
export function createEnumCodec(members: EnumOption, base: Codec | undefined): Codec {
  const { keys, allowed, unknown } = enumParts(members);
  const values = [...allowed].map((member): Spelling => [String(member), member]);
  const conflict = new Refusal('enum-case-conflict', unknown.expected);

  function matcher(spellings: readonly Spelling[][]): (text: string) => EnumMember | Refusal | undefined {
    const exact = new Map(spellings.flat());
    const caseless = new Map(spellings.flatMap((each) => [...caselessIndex(each, conflict)]));
    return (text) => exact.get(text) ?? caseless.get(foldCase(text));
  }

  if (base === undefined || keepsText(base)) {
    // Later spellings replace earlier ones, so values win over keys.
    const match = matcher([keys, values]);
    const numbers = numberCodec({});
    return {
      read(cell) {
        const text = stringCodec.read(cell);
        if (text instanceof Refusal) return unknown;
        const member = match(text) ?? (base === undefined ? match(text.trim()) : undefined);
        if (member !== undefined) return member;
        const number = numbers.read(cell);
        return typeof number === 'number' && allowed.has(number) ? number + 0 : unknown;
      },
    };
  }

  // A typed column reads its values itself: under de-DE, "1.234" is not the member 1.234.
  const matchKey = matcher([keys]);
  const texts = new Set<unknown>(values.map(([text]) => text));
  const isAllowed = (value: unknown): boolean => texts.has(stringCodec.read(value));
  return {
    read(cell) {
      const value = base.read(cell);
      if (isAllowed(value)) return value === 0 ? 0 : value;
      const member = typeof cell === 'string' ? matchKey(cell.trim()) : undefined;
      return member ?? (value instanceof Refusal && value.isAmbiguous ? value : unknown);
    },
  };
}

/** An enum's keys and members, and the refusal of any other value. */
export function enumParts(members: EnumOption): {
  keys: Spelling[];
  allowed: Set<EnumMember>;
  unknown: Refusal;
} {
  const keys = isList(members) ? [] : entriesOf(members);
  const allowed = new Set(isList(members) ? members : keys.map(([, member]) => member));
  return { keys, allowed, unknown: new Refusal('not-in-enum', { members: Object.freeze([...allowed]) }) };
}

/** The values and keys of an enum, as text. */
export function spellingsOf(members: EnumOption): string[] {
  return (isList(members) ? members : entriesOf(members).flat()).map(String);
}

function isList(members: EnumOption): members is readonly EnumMember[] {
  return Array.isArray(members);
}

/** Leaves out the entries that a numeric enum has from each value back to its key. */
function entriesOf(members: Readonly<Record<string, string | number>>): Spelling[] {
  return Object.entries(members).filter(
    ([key, value]) =>
      !(typeof value === 'string' && typeof members[value] === 'number' && String(members[value]) === key),
  );
}

function caselessIndex(spellings: readonly Spelling[], conflict: Refusal): Map<string, EnumMember | Refusal> {
  const index = new Map<string, EnumMember | Refusal>();
  for (const [text, member] of spellings) {
    const folded = foldCase(text);
    index.set(folded, (index.get(folded) ?? member) === member ? member : conflict);
  }
  return index;
}

/** A text without its case. Going through upper case makes `ß` match `SS`. */
export function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase().normalize();
}
