import ts from 'typescript';
import { node, temporaryProject } from '../support/project';

const project = temporaryProject();
const PROGRAM = `
  import { attributes, Column, conform, Nested, parseRows, Preprocess, Virtual } from 'conformist-ts';
  class Place { @Column('City', { type: 'string' }) city!: string; }
  class Site {
    @Column('Name', { type: 'string' }) @Preprocess((name) => name + '!') @Preprocess((name) => name.toUpperCase()) name!: string;
    @Column('Power', { type: 'number' }) power!: number | null;
    @Column('Power') initialised = 0;
  }
  class Plain extends Site {}
  class Mast extends Plain {
    @Preprocess((name) => name.toLowerCase()) name = '';
    @Column('Since', { type: 'date' }) since!: Date;
    @Nested(() => Place) place!: Place;
    @Virtual() kind = 'mast';
  }
  class Vague { @Column('Power') power!: number | null; }
  const rows = parseRows('Name,Power,Since,City\\nHill,2.5,2024-03-15,Perth');
  for (const model of [Mast, Site, Vague, Vague]) console.log(JSON.stringify(attributes(conform(model, rows).first())));`;

it.each<[string, ts.CompilerOptions, string[]]>([
  ['legacy decorators', { experimentalDecorators: true, emitDecoratorMetadata: true }, []],
  [
    'legacy decorators and assigned fields',
    { experimentalDecorators: true, useDefineForClassFields: false },
    [],
  ],
  ['no emitted metadata', { experimentalDecorators: true }, []],
  ['standard decorators', {}, []],
  ['code generation forbidden', {}, ['--disallow-code-generation-from-strings']],
])('a model gives the same records and one warning with %s', async (_, options, flags) => {
  const compilerOptions = {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    ...options,
  };
  const file = project.write('program.js', ts.transpileModule(PROGRAM, { compilerOptions }).outputText);
  const { stdout, stderr } = await node([...flags, file]);
  expect(stdout.trim().split('\n')).toEqual([
    '{"name":"hill","power":2.5,"initialised":2.5,"since":"2024-03-15T00:00:00.000Z","place":{"city":"Perth"},"kind":"mast"}',
    '{"name":"HILL!","power":2.5,"initialised":2.5}',
    '{"power":"2.5"}',
    '{"power":"2.5"}',
  ]);
  expect(stderr.match(/ConformistWarning: .*? cannot/g)).toEqual([
    'ConformistWarning: Vague: the type of power cannot',
  ]);
});
