import { faultOf } from '../errors';
import { parseRows } from '../files/parse-rows';
import type { ReadOptions } from '../files/read-options';
import { englishMessages, type Messages, optionsNamedBy } from '../messages/english';
import { de } from '../messages/german';
import type { ConformOptions } from '../plan/conform-options';
import { shown } from '../printable';

/** The names of the commands. */
export type Command = 'scaffold' | 'check';

/** One flag: how it is parsed, and what the help says of it. */
export interface Flag {
  readonly name: string;
  /** What the help calls its value. A switch has none. */
  readonly value?: string;
  readonly about: string;
  /** Default: both commands take it. */
  readonly only?: Command;
  /** The option of `readRows` or `conform` that it sets. */
  readonly option?: keyof ReadOptions | keyof ConformOptions;
  /** Default: the text as it is. */
  readonly parse?: (text: string) => unknown;
  /** It may be given several times, and its option is the list. */
  readonly repeats?: boolean;
}

/** Other text is kept, so that the option's rule refuses it as it was typed. */
const count = (text: string): unknown => (/^(?:\d+|Infinity)$/.test(text) ? Number(text) : text);
const counts = (text: string): unknown[] => text.split(',').map((each) => count(each.trim()));
const separator = (text: string): string => (text === 'tab' ? '\t' : text.replaceAll('\\t', '\t'));
const quote = (text: string): string | null => (text === 'none' ? null : text);
const names = (text: string): string[] => [...parseRows(text, { colSep: ',' })].flat();

function catalogue(language: string): Messages {
  if (language === 'en' || language === 'de') return language === 'de' ? de : englishMessages();
  throw new Error(`expected en or de, got ${shown(language)}`);
}

function position(text: string): number {
  if (/^-?\d+$/.test(text)) return Number(text);
  throw new Error(`expected a position from 0, got ${shown(text)}`);
}

/** Reads `price=Preis` as an entry of `mapping`. */
function pair(parse: (text: string) => unknown): (text: string) => [string, unknown] {
  return (text) => {
    const [, property, source] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (property) return [property, parse(source)];
    throw new Error(`expected a property, "=" and its column, got ${shown(text)}`);
  };
}

// prettier-ignore
/** Every flag, in the order of the help. */
export const FLAGS: readonly Flag[] = [
  { name: 'name', value: 'NAME', only: 'scaffold', about: "The class's name (default: from the file's name)" },
  { name: 'entity', only: 'scaffold', about: "Add TypeORM's decorators" },
  { name: 'no-header', only: 'scaffold', about: 'The file has no header row: read cells by position' },

  { name: 'model', value: 'PATH#EXPORT', only: 'check', about: 'The class or schema, in TypeScript or JavaScript (required)' },
  { name: 'json', only: 'check', about: 'Print every record as a line of JSON, the rest to stderr' },
  { name: 'rejects', value: 'PATH', only: 'check', about: 'Write the bad rows, with reasons, to a CSV or .xlsx file' },
  { name: 'messages', value: 'LANGUAGE', only: 'check', option: 'messages', parse: catalogue, about: 'The language of the reasons in a workbook: en or de' },
  { name: 'mapping', value: 'PROP=HEADER', only: 'check', option: 'mapping', parse: pair(String), about: 'Read a property from this header (may be repeated)' },
  { name: 'mapping-position', value: 'PROP=N', only: 'check', option: 'mapping', parse: pair(position), about: 'Read it from this position, from 0' },
  { name: 'allow-missing', only: 'check', option: 'allowMissing', about: "Let the file lack the model's headers" },
  { name: 'allow-extra-cells', only: 'check', option: 'allowExtraCells', about: 'Accept rows wider than the header' },

  { name: 'strict', option: 'strict', about: 'Make doubts errors (the call of scaffold always does)' },
  { name: 'skip-first', option: 'skipFirst', about: 'The first row that is not blank is the header' },
  { name: 'headers', value: 'A,B,C', option: 'headers', parse: names, about: 'Names for a file that has no header row' },
  { name: 'header-rows', value: 'N', option: 'headerRows', parse: count, about: 'Join N header rows' },
  { name: 'skip-rows', value: 'N', option: 'skipRows', parse: count, about: 'Ignore N leading rows' },
  { name: 'skip-if', value: 'PATTERN', option: 'skipIf', about: 'Ignore rows whose first filled cell matches' },
  { name: 'skip-last', value: 'N', option: 'skipLast', parse: count, about: 'Ignore the last N rows that are not blank' },
  { name: 'null-value', value: 'TEXT', option: 'nullValues', repeats: true, about: 'Count TEXT as blank (may be repeated)' },
  { name: 'locale', value: 'LOCALE', option: 'locale', about: 'How numbers and dates are written, such as de-DE, or auto' },
  { name: 'time-zone', value: 'ZONE', option: 'timeZone', about: 'The zone of times without an offset (default: UTC)' },

  { name: 'two-digit-years', value: 'YEAR', option: 'twoDigitYears', parse: count, about: 'The first year that two digits stand for, such as 1970' },
  { name: 'encoding', value: 'NAME', option: 'encoding', about: 'Such as windows-1252, or auto (the default of scaffold)' },
  { name: 'fallback-encoding', value: 'NAME', option: 'fallbackEncoding', about: 'The encoding if the file is not UTF-8' },
  { name: 'col-sep', value: 'TEXT', option: 'colSep', parse: separator, about: 'The separator, or "tab" (default: as the file shows)' },
  { name: 'widths', value: 'N,N,N', option: 'widths', parse: counts, about: 'The widths of the columns of fixed-width text' },
  { name: 'quote-char', value: 'CHAR', option: 'quoteChar', parse: quote, about: 'What quotes a cell, or "none" (default: ")' },
  { name: 'escape-char', value: 'CHAR', option: 'escapeChar', about: 'What makes a quote inside quotes literal' },
  { name: 'skip-lines', value: 'PREFIX', option: 'skipLines', about: 'Ignore lines that start with PREFIX' },
  { name: 'sheet', value: 'NAME', option: 'sheet', about: 'The sheet (default: the first visible one)' },
  { name: 'sheet-position', value: 'N', option: 'sheet', parse: Number, about: 'The sheet by its position, from 0' },
  { name: 'fill-merged', option: 'fillMerged', about: "Repeat a merged cell's value" },

  { name: 'skip-hidden', option: 'skipHidden', about: "Take a sheet's hidden and filtered rows for blank ones" },
  { name: 'max-record-size', value: 'N', option: 'maxRecordSize', parse: count, about: 'Characters in one record (default: 16777216)' },
  { name: 'max-columns', value: 'N', option: 'maxColumns', parse: count, about: 'Cells in one record (default: 16384)' },
  { name: 'max-unpacked-size', value: 'N', option: 'maxUnpackedSize', parse: count, about: 'Bytes of an unpacked workbook (default: 268435456)' },
  { name: 'max-bytes', value: 'N', option: 'maxBytes', parse: count, about: 'Bytes of input (default: no limit)' },
];

/** The flags that a command takes. */
export function flagsOf(command: Command): Flag[] {
  return FLAGS.filter(({ only = command }) => only === command);
}

const USAGE: Record<Command, string> = {
  scaffold: `conformist scaffold FILE [--name Strike] [--entity]
    Prints a decorated class that reads FILE, with types from all of its rows.`,
  check: `conformist check FILE --model ./strike.ts#Strike [--strict] [--json] [--rejects PATH]
    Reads FILE with a model, and shows the first records, the problems and the counts.`,
};

/** The help for one command, or for all. */
export function helpText(command?: Command): string {
  const commands: Command[] = command ? [command] : ['scaffold', 'check'];
  return [
    ['Usage:', ...commands.map((each) => `  ${USAGE[each]}`)].join('\n'),
    'FILE is delimited text, gzip or a workbook; - is standard input.',
    ...commands.map((each) => section(`Flags of ${each}:`, each)),
    section('Flags for reading the file:', undefined),
    ['Other flags:', line('-h, --help', 'Show this help'), line('-v, --version', 'Show the version')].join(
      '\n',
    ),
    'Exit codes: 0 clean, 1 bad data, 2 a wrong call.',
  ].join('\n\n');
}

function section(title: string, only: Flag['only']): string {
  const flags = FLAGS.filter((flag) => flag.only === only);
  return [title, ...flags.map(({ name, value = '', about }) => line(`--${name} ${value}`, about))].join('\n');
}

function line(flag: string, about: string): string {
  return `  ${flag.padEnd(27)}${about}`;
}

/** Lines that give the flag for each option that the messages of these issues, warnings or errors name. */
export function flagHints(reports: readonly unknown[]): string[] {
  const named = new Set(reports.flatMap((report) => faultOf(report) ?? []).flatMap(optionsNamedBy));
  return FLAGS.filter(({ option }) => option !== undefined && named.has(option)).map(
    ({ name, value, option }) => `On the command line, ${option} is --${name}${value ? ` ${value}` : ''}.`,
  );
}

/** The `skipIf` that `--skip-if` stands for. */
export function skipIfOf(pattern: RegExp): (cells: string[]) => boolean {
  return (cells) => pattern.test(cells.find((cell) => cell.trim())?.trim() ?? '');
}

/** The same function as TypeScript. */
export function skipIfSource(pattern: RegExp): string {
  return `(cells) => ${String(pattern)}.test(cells.find((cell) => cell.trim())?.trim() ?? '')`;
}
