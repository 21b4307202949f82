import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { debuglog } from 'node:util';
import { ConformistError, HeaderError, SourceError } from '../errors';
import type { SourceErrorCode } from '../messages/wording';
import { messageOf, printable } from '../printable';
import { check } from './check';
import { flagHints, helpText } from './flags';
import { parseCall, UsageError } from './parse-call';
import { scaffold } from './scaffold/scaffold';
import { EXIT, type Streams, Terminal } from './terminal';

/** These codes say nothing about the file's content. */
const CODES_OF_THE_CALL: readonly SourceErrorCode[] = ['io', 'sheet', 'dependency'];

/** The exit code for what stopped a command. */
function exitCodeOf(error: unknown): number {
  const isBadData =
    (error instanceof HeaderError && error.code !== 'mapping') ||
    (error instanceof SourceError && !CODES_OF_THE_CALL.includes(error.code));
  return isBadData ? EXIT.badData : EXIT.wrongCall;
}

/** Runs `conformist` with these arguments, and gives its exit code once all output is written. */
export async function runCommand(args: readonly string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams);
  let code: number;
  try {
    code = await perform(args, terminal);
  } catch (error) {
    code = fail(error, terminal);
  }
  const failure = await terminal.finish();
  if (failure === undefined) return code;
  fail(new UsageError(`cannot write the output: ${messageOf(failure)}`), terminal);
  await terminal.finish();
  return EXIT.wrongCall;
}

async function perform(args: readonly string[], terminal: Terminal): Promise<number> {
  const call = parseCall(args);
  if ('show' in call) {
    terminal.out.print(call.show === 'help' ? helpText(call.command) : version());
    return EXIT.clean;
  }
  return (call.command === 'check' ? check : scaffold)(call, terminal);
}

function version(): string {
  const manifest = readFileSync(join(__dirname, '..', '..', 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

function fail(error: unknown, { err }: Terminal): number {
  debuglog('conformist')('%O', error);
  const message = error instanceof ConformistError ? printable(error.message, Infinity) : messageOf(error);
  err.print(`conformist: ${message}`, ...flagHints([error]));
  return exitCodeOf(error);
}
