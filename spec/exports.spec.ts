import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ProgressReporter } from '../src/table/progress';
import { programOf } from './support/compiler';
import { node, ROOT } from './support/project';
import { signaturesOf } from './support/signatures';

// Every name here is supported for good. Add one only on purpose, and never take one away.
const EXPORTS = {
  '.': {
    values: `Children Column ConformistError HeaderError Nested Preprocess Rest RowError SchemaError SourceError Virtual anyOf
      attributes children column conform defineSchema inspectFile nested nth parseRows readRows rest toRows virtual writeRows`,
    types: `AsyncSequence ChildrenOptions Messages ColumnOptions ColumnType ConformOptions ConformWarning Definition Input InspectedColumn Inspection InspectOptions Issue IssueCode
      Layout NestedOptions Progress ReadOptions RecordOf RowInfo Schema SchemaLike Sequence Source ToRowsOptions
      WriteOptions Destination WritableCell Attributes WrittenCell AnyOf Nth Collected Lined`,
  },
  './csv': {
    values: 'CSV MalformedCsvError Row Table',
    types: `Converter CsvOptions CsvReader CsvStream CsvWriter FieldInfo FilterOptions HeaderConverter TableMode
      WriteConverter`,
  },
  './typeorm': {
    values: 'exportRows importRows',
    types: 'BatchTools ExportOptions ImportChange ImportFailure ImportOptions ImportSummary LookupOptions',
  },
  './nestjs': {
    values: 'ConformExceptionFilter ConformPipe ImportController',
    types: 'ConformPipeOptions ImportControllerOptions',
  },
  './bullmq': {
    values: 'ImportPart enqueueImport importProcessor importStatus',
    types:
      'EnqueueOptions EnqueuedImport ImportDefinition ImportStatus ImportStorage ImportWarning PartCounts PartFailure RejectedRow',
  },
  './messages': { values: 'de en', types: '' },
  './element': { values: '', types: 'ConformImportElement ImportCounts' },
};

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const namesIn = (text: string) => text.split(/\s+/).filter(Boolean).sort();

it('the package has these entry points', () => {
  expect(Object.keys(manifest.exports)).toEqual([...Object.keys(EXPORTS), './package.json']);
});

const entries = Object.keys(EXPORTS).map((entry) => join(ROOT, manifest.exports[entry].types));
const program = programOf(entries, { module: ts.ModuleKind.Node16, types: [], noLib: true });

describe.each(Object.entries(EXPORTS))('the entry point %s', (entry, { values, types }) => {
  it('exports these values', async () => {
    const { stdout } = await node(['-p', `Object.keys(require('conformist-ts${entry.slice(1)}')).join(' ')`]);
    expect(namesIn(stdout)).toEqual(namesIn(values));
  });

  it('exports these types, and documents every export', () => {
    const file = join(ROOT, manifest.exports[entry].types);

    const checker = program.getTypeChecker();
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
    expect(symbols.map(({ name }) => name).sort()).toEqual(namesIn(`${values} ${types}`));
    const undocumented = symbols.filter(
      (each) =>
        (each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each).getDocumentationComment(
          checker,
        ).length === 0,
    );
    expect(undocumented.map(({ name }) => name)).toEqual([]);
  });
});

// A change here must only add, or accept more. Read the difference before you run jest with -u.
it('the exports have these signatures', () => {
  const values = Object.values(EXPORTS).flatMap(({ values }) => namesIn(values));
  expect(signaturesOf(program, values)).toMatchSnapshot();
});

it('the specs run the source as it is built, where a field without a value is not defined', () => {
  class Model {
    name?: string;
  }
  expect(Object.keys(new Model())).toEqual(['name']);
  expect(Object.keys(new ProgressReporter(undefined))).not.toContain('totalBytes');
});

it('reading an ordinary file loads no package but reflect-metadata', async () => {
  const program = `const { column, defineSchema, parseRows } = require('conformist-ts');
    const schema = defineSchema({ day: column(0, { type: 'date' }), size: column(1, { type: 'number' }) });
    schema.conform(parseRows(Buffer.from('2024-03-15T10:00Z,1.5,é'))).toArray();
    Object.keys(require.cache).flatMap((path) => /node_modules.([^/\\\\]+)/.exec(path)?.[1] ?? []).join()`;
  expect((await node(['-p', program])).stdout.trim()).toBe('reflect-metadata');
});
