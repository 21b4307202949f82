import { type Command, type Flag, FLAGS } from './flags';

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
