import type { Doubt } from '../../doubts';
import { sourceError } from '../../errors';
import { readRows } from '../../files/read-rows';
import { openRows } from '../../rows/open-rows';
import { plainRequest } from '../../rows/source';
import { EXIT } from '../exit-codes';
import type { Call } from '../parse-call';
import { ProgressBar } from '../terminal/progress-bar';
import type { Terminal } from '../terminal/terminal';
import { UsageError } from '../usage-error';
import { modelSource } from './model-source';
import { className } from './names';
import { propertiesOf } from './properties';
import { readingCall } from './reading-call';
import { type Surveyed, TableSurvey } from './table-survey';

/** The `scaffold` command. It gives the exit code. */
export async function scaffold(call: Call, terminal: Terminal): Promise<number> {
  if (call.own['no-header'] && (call.conform.skipFirst || call.conform.headerRows)) {
    const flag = call.conform.skipFirst ? '--skip-first' : '--header-rows';
    throw new UsageError(`${flag} says that the file has a header, so it does not go with --no-header`);
  }
  const name = className(call.own.name, call.file);
  const isEntity = call.own.entity ?? false;
  const surveyed = await surveyOf(call, terminal);
  const properties = propertiesOf(surveyed, isEntity, call.conform.locale === 'auto');
  if (properties.length === 0) throw sourceError('nothing-to-scaffold', {});

  const reading = readingCall(call, surveyed, properties);
  terminal.out.print(modelSource({ name, isEntity, properties, call: reading }));
  return EXIT.clean;
}

async function surveyOf({ file, read, conform, own }: Call, terminal: Terminal): Promise<Surveyed> {
  const survey = new TableSurvey(conform, own['no-header'] ?? false);
  const bar = new ProgressBar(terminal.err.stream);
  const doubts: Doubt[] = [];
  const request = {
    ...plainRequest(),
    skipRows: conform.skipRows,
    raise: (doubt: Doubt) => void doubts.push(doubt),
  };
  const isEncodingGiven = read.encoding !== undefined || read.fallbackEncoding !== undefined;
  const rows = readRows(terminal.inputOf(file), isEncodingGiven ? read : { ...read, encoding: 'auto' });
  try {
    for await (const cursor of openRows(rows, request)) {
      while (cursor.advance()) survey.see(cursor);
      bar.show({ rows: survey.rowCount, ...request.progress });
    }
  } finally {
    bar.clear();
  }
  survey.finish();
  return { survey, found: request.found, doubts };
}
