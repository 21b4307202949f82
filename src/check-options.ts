import { SchemaError } from './errors';
import { didYouMean } from './nearest-name';
import { shown } from './printable';

/** What an option must be, in words and as a test. */
export type OptionRule = readonly [expected: string, accepts: (value: unknown) => boolean];

/** A rule for every option, so that the compiler notices one that is left out. */
export type OptionRules<Options> = Readonly<Record<keyof Options, OptionRule>>;

const isText = (value: unknown): value is string => typeof value === 'string';

/** The rules that many options share. */
export const is = {
  anything: ['anything', () => true],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  text: ['a string', isText],
  filledText: ['a string that is not empty', (value) => isText(value) && value !== ''],
  character: ['one character', (value) => isText(value) && value.length === 1],
  texts: ['an array of strings', (value) => Array.isArray(value) && value.every(isText)],
  function: ['a function', (value) => typeof value === 'function'],
  count: ['a whole number from 0', (value) => Number.isSafeInteger(value) && (value as number) >= 0],
  limit: [
    'a whole number from 1, or Infinity',
    (value) => value === Infinity || (Number.isSafeInteger(value) && (value as number) > 0),
  ],
  signal: ['an AbortSignal', (value) => typeof (value as AbortSignal | null)?.throwIfAborted === 'function'],
} as const satisfies Record<string, OptionRule>;

/** A rule that accepts only the listed values. */
export function oneOf(...values: readonly unknown[]): OptionRule {
  return [`one of ${values.map(shown).join(', ')}`, (value) => values.includes(value)];
}

/** Throws a `SchemaError` that starts with `owner` for an unknown option or a value of the wrong kind. */
export function checkOptions<Options extends object>(
  owner: string,
  options: Options,
  rules: OptionRules<Options>,
): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new SchemaError(`${owner}: options must be an object, got ${shown(options)}`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      throw new SchemaError(`${owner}: unknown option ${shown(name)}${didYouMean(name, Object.keys(rules))}`);
    }
    const [expected, accepts] = rules[name as keyof Options];
    if (value !== undefined && !accepts(value)) {
      throw new SchemaError(`${owner}: option "${name}" must be ${expected}, got ${shown(value)}`);
    }
  }
}

/** Those of the options that these rules are for. */
export function optionsIn<Options>(rules: OptionRules<Options>, options: object): Options {
  return Object.fromEntries(
    Object.entries(options).filter(([name]) => Object.hasOwn(rules, name)),
  ) as Options;
}

/** Only the options of these names. */
export function pickOptions<Options extends object, Name extends keyof Options>(
  options: Options,
  names: readonly Name[],
): Pick<Options, Name> {
  return Object.fromEntries(names.map((name) => [name, options[name]])) as Pick<Options, Name>;
}
