import { attributes } from '../../schema/attributes';
import { resolveSchema } from '../../schema/resolve-schema';
import { EXIT } from '../exit-codes';
import type { Call } from '../parse-call';
import { ProgressBar } from '../terminal/progress-bar';
import type { Terminal } from '../terminal/terminal';
import { UsageError } from '../usage-error';
import { loadModel } from './load-model';
import { readRecords } from './read-records';
import { Report } from './report';
import { toJson } from './to-json';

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
  const report = new Report();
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
    onWarning: (warning) => report.warnings.push(warning.message),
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
  return report.problems.badRows > 0 ? EXIT.badData : EXIT.clean;
}
