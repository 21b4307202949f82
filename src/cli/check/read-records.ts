import { ConformRun } from '../../conform/conform-run';
import type { RowError } from '../../errors';
import { readRows } from '../../files/read-rows';
import type { ConformOptions } from '../../plan/conform-options';
import { planOf } from '../../plan/plan-of';
import { ImportSource } from '../../rejects/import-source';
import { RejectsFile } from '../../rejects/rejects-file';
import { rawCells } from '../../rows/cells';
import type { Blueprint } from '../../schema/blueprint';
import { AsyncSequence } from '../../sequence/async-sequence';
import type { Call } from '../parse-call';
import { skipIfOf } from '../skip-if';
import type { Terminal } from '../terminal/terminal';

/** Hears what becomes of each row. */
export interface Listener extends Required<Pick<ConformOptions, 'onError' | 'onWarning' | 'onProgress'>> {
  /** A promise that it gives holds up the reading. */
  onRecord(record: object, line: number): unknown;
  onSkip(): void;
}

/** Reads the call's file with a model, and writes its bad rows where `--rejects` says. */
export async function readRecords(
  blueprint: Blueprint,
  call: Call,
  terminal: Terminal,
  listener: Listener,
): Promise<void> {
  const isSkipped = call.conform.skipIf && skipIfOf(call.conform.skipIf);
  const options: ConformOptions = {
    ...call.conform,
    signal: terminal.signal,
    skipIf: isSkipped && skipIf,
    onError,
    onWarning: listener.onWarning,
    onProgress: listener.onProgress,
  };
  const plan = planOf(blueprint, options);
  const source = new ImportSource(readRows(terminal.inputOf(call.file), call.read), plan, options);
  const run = new ConformRun<object>(plan, source, options);
  const read = (): Promise<void> =>
    new AsyncSequence(() => run).forEach((record) => listener.onRecord(record, run.line));
  const path = call.own.rejects;
  const rejects = path === undefined ? undefined : new RejectsFile(path, source, run.found, plan, options);
  if (!rejects) return read();

  // Ctrl-C must not leave the temporary file behind.
  return terminal.deferInterrupt(async () => {
    try {
      await read();
      await rejects.close(run.header);
    } catch (error) {
      await rejects.salvage().catch(() => {});
      throw error;
    }
  });

  function skipIf(cells: string[]): boolean {
    const skips = isSkipped!(cells);
    if (skips) listener.onSkip();
    return skips;
  }

  function onError(error: RowError): Promise<void> | undefined {
    listener.onError(error);
    return rejects?.add({ cells: rawCells(run.cursor), header: run.header }, error);
  }
}
