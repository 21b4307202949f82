import { parseArgs } from 'node:util';
import type { OptionRule } from '../check-options';
import { ConformistError } from '../errors';
import { READ_RULES, type ReadOptions } from '../files/read-options';
import { nearestName } from '../nearest-name';
import { CONFORM_RULES, type ConformOptions } from '../plan/conform-options';
import { messageOf, shown } from '../printable';
import { type Command, type Flag, FLAGS, flagsOf } from './flags';

const COMMANDS: readonly Command[] = ['scaffold', 'check'];
const SEE_HELP = 'see conformist --help';

/** The command was called wrongly. */
export class UsageError extends ConformistError {
  override readonly name: string = 'UsageError';

  constructor(message: string, options?: { cause?: unknown }) {
    super('usage', message, options);
  }
}

/** A command with its checked arguments. */
export interface Call {
  command: Command;
  /** A path, or `-`. */
  file: string;
  read: ReadOptions;
  /** With `skipIf` still a pattern, so that `scaffold` can print it. */
  conform: Omit<ConformOptions, 'skipIf'> & { skipIf?: RegExp };
  /** The flags that set no option of the library. */
  own: { name?: string; entity?: true; 'no-header'?: true; model?: string; json?: true; rejects?: string };
}

/** A call that only asks for the help or the version. */
interface InfoRequest {
  show: 'help' | 'version';
  command?: Command;
}

interface GivenFlag {
  name: string;
  rawName: string;
  value?: string;
  inlineValue?: boolean;
}

/** Reads the command line, or throws a `UsageError`. */
export function parseCall(args: readonly string[]): Call | InfoRequest {
  const options = Object.fromEntries(
    FLAGS.map(({ name, value }) => [name, { type: value ? 'string' : 'boolean' } as const]),
  );
  // The strict mode's messages would neither suggest a flag nor escape what was typed.
  const { positionals, tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const given: GivenFlag[] = tokens.filter((token) => token.kind === 'option');
  const asks = (...names: string[]): boolean => given.some(({ rawName }) => names.includes(rawName));
  const [word, ...files] = positionals;
  const command = COMMANDS.find((each) => each === word);

  if (asks('--help', '-h')) return { show: 'help', command };
  if (word === 'help') return { show: 'help', command: COMMANDS.find((each) => each === files[0]) };
  if (asks('--version', '-v')) return { show: 'version' };
  if (word === undefined) throw new UsageError(`give a command, scaffold or check; ${SEE_HELP}`);
  if (!command) throw new UsageError(`unknown command ${shown(word)}; ${suggestion(word, COMMANDS, '')}`);

  const call: Call = { command, file: files[0], read: {}, conform: {}, own: {} };
  for (const each of given) apply(flagOf(each, command), each, call);
  if (files.length === 1) return call;
  const got = files.length === 0 ? 'none' : files.map(shown).join(', ');
  throw new UsageError(`${command} takes one file, or - for standard input, and got ${got}`);
}

function suggestion(typed: string, known: readonly string[], prefix: string): string {
  const nearest = nearestName(typed, known);
  return nearest === undefined ? SEE_HELP : `did you mean ${prefix}${nearest}?`;
}

function flagOf({ name, rawName, value, inlineValue }: GivenFlag, command: Command): Flag {
  const flags = flagsOf(command);
  const flag = FLAGS.find((each) => each.name === name);
  if (!flag) {
    const names = flags.map((each) => each.name);
    throw new UsageError(`unknown flag ${shown(rawName)}; ${suggestion(name, names, '--')}`);
  }
  if (!flags.includes(flag)) throw new UsageError(`${rawName} goes with ${flag.only}, not with ${command}`);
  if (!flag.value && value !== undefined) throw new UsageError(`${rawName} takes no value`);
  if (flag.value && (value === undefined || (!inlineValue && /^--./.test(value)))) {
    throw new UsageError(`${rawName} needs a value: ${rawName} ${flag.value}`);
  }
  return flag;
}

function apply(flag: Flag, { rawName, value: text }: GivenFlag, call: Call): void {
  const key = flag.option ?? flag.name;
  const group = !flag.option ? call.own : key in CONFORM_RULES ? call.conform : call.read;
  const target = group as Record<string, unknown>;
  if (flag.repeats) target[key] = [...((target[key] as string[] | undefined) ?? []), text];
  else if (text === undefined) target[key] = true;
  else if (key === 'mapping')
    target[key] = withSource(call.conform.mapping, valueOf(flag, text) as [string, string]);
  else if (key in target) throw new UsageError(`${rawName}: the ${key} is given twice`);
  else target[key] = valueOf(flag, text);
}

/** A property that is mapped again gets several cells. */
function withSource(mapping: Call['conform']['mapping'] = {}, [property, source]: [string, string]): object {
  return {
    ...mapping,
    [property]: Object.hasOwn(mapping, property) ? [mapping[property], source].flat() : source,
  };
}

function valueOf({ name, option, parse }: Flag, text: string): unknown {
  let value: unknown;
  try {
    if (option === 'skipIf') return new RegExp(text);
    value = parse ? parse(text) : text;
  } catch (cause) {
    throw new UsageError(`--${name}: ${messageOf(cause)}`, { cause });
  }
  const rules: Record<string, OptionRule> = { ...READ_RULES, ...CONFORM_RULES };
  const [expected, accepts] = option ? rules[option] : ['text that is not empty', Boolean];
  if (!accepts(value)) throw new UsageError(`--${name} must be ${expected}, got ${shown(text)}`);
  return value;
}
