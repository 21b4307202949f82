import { ConformRun } from '../conform/conform';
import type { RowError } from '../errors';
import { readRows } from '../files/read-rows';
import type { ConformOptions } from '../plan/conform-options';
import { planOf } from '../plan/plan-of';
import { ImportSource } from '../rejects/import-source';
import { RejectsFile } from '../rejects/rejects-file';
import { rawCells } from '../rows/cursor';
import { attributes } from '../schema/attributes';
import type { Blueprint } from '../schema/blueprint';
import { resolveSchema } from '../schema/resolve-schema';
import { AsyncSequence } from '../sequence/async-sequence';
import { CheckReport } from './check-report';
import { skipIfOf } from './flags';
import { loadModel } from './load-model';
import { type Call, UsageError } from './parse-call';
import { toJson } from './record-table';
import { EXIT, ProgressBar, type Terminal } from './terminal';

/** The `check` command. It gives the exit code. */
export async function check(call: Call, terminal: Terminal): Promise<number> {
  const { model, json, rejects } = call.own;
  if (!model) throw new UsageError('check needs a model, as in --model ./strike.ts#Strike');
  if (rejects === '-') throw new UsageError('--rejects takes the path of a file');
  if (rejects !== undefined && terminal.isInput(call.file, rejects)) {
    throw new UsageError('--rejects names the input, whose good rows would be lost; give another path');
  }
  const blueprint = resolveSchema('--model', await loadModel(model));
  const { out, err } = terminal;
  const report = new CheckReport();
  const bar = new ProgressBar(err.stream);
  // Records that scroll past show the progress themselves, and would tear the bar.
  const showsBar = !(json && out.stream.isTTY);

  let stop: { error: unknown } | undefined;
  await readRecords(blueprint, call, terminal, {
    onRecord(record, line) {
      report.addRecord(line, record);
      if (json) out.print(toJson(attributes(record)));
      return out.backlog();
    },
    onSkip: () => report.skipped++,
    onError: (error) => report.addError(error, !call.conform.skipFirst),
    onWarning: (warning) => report.warnings.push(warning),
    onProgress: (progress) => showsBar && bar.show(progress),
  }).catch((error: unknown) => (stop = { error }));
  bar.clear();

  await out.flush();
  if (!terminal.signal.aborted && (!stop || report.rowCount > 0)) {
    if (!json) out.print(...report.table(out.stream.isTTY ? out.stream.columns || 80 : Infinity));
    (json ? err : out).print(report.summary({ isComplete: !stop }).join('\n'));
    await out.flush();
  }
  if (stop && !terminal.hasCaused(stop.error)) throw stop.error;
  return report.issues.badRows > 0 ? EXIT.badData : EXIT.clean;
}

/** Gets what becomes of each row. */
interface RowListener extends Required<Pick<ConformOptions, 'onError' | 'onWarning' | 'onProgress'>> {
  /** The reading waits for a promise that this gives. */
  onRecord(record: object, line: number): unknown;
  onSkip(): void;
}

/** Reads the call's file with a model, and writes its bad rows where `--rejects` says. */
async function readRecords(
  blueprint: Blueprint,
  call: Call,
  terminal: Terminal,
  listener: RowListener,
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
    return rejects?.add({ cells: rawCells(run.cursor), header: run.header, rows: run.rows }, error);
  }
}
