import { sourceError } from '../../errors';
import { readRows } from '../../files/read-rows';
import { type Call, UsageError } from '../parse-call';
import { EXIT, ProgressBar, type Terminal } from '../terminal';
import { modelSource } from './model-source';
import { className } from './names';
import { propertiesOf } from './properties';
import { readingCall } from './reading-call';
import { TableSurvey } from './table-survey';

/** The `scaffold` command. It gives the exit code. */
export async function scaffold(call: Call, terminal: Terminal): Promise<number> {
  if (call.own['no-header'] && (call.conform.skipFirst || call.conform.headerRows)) {
    const flag = call.conform.skipFirst ? '--skip-first' : '--header-rows';
    throw new UsageError(`${flag} says that the file has a header, so it does not go with --no-header`);
  }
  const name = className(call.own.name, call.file);
  const isEntity = call.own.entity ?? false;
  const survey = await surveyOf(call, terminal);
  const properties = propertiesOf(survey, isEntity, call.conform.locale === 'auto');
  const lacksHeader = call.conform.headerRows !== undefined && !survey.header;
  const isEmpty = survey.rowCount === 0 && !survey.header?.rows.length;
  if (properties.length === 0 || lacksHeader || isEmpty) throw sourceError('nothing-to-scaffold', {});

  const reading = readingCall(call, survey, properties);
  terminal.out.print(modelSource({ name, isEntity, properties, call: reading }));
  return EXIT.clean;
}

async function surveyOf(call: Call, terminal: Terminal): Promise<TableSurvey> {
  const { file, read } = call;
  const isEncodingGiven = read.encoding !== undefined || read.fallbackEncoding !== undefined;
  const rows = readRows(terminal.inputOf(file), isEncodingGiven ? read : { ...read, encoding: 'auto' });
  const bar = new ProgressBar(terminal.err.stream);
  const survey = new TableSurvey(rows, call, (progress) => bar.show(progress));
  await survey.run().finally(() => bar.clear());
  return survey;
}
