import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../support/compiler';
import { temporaryProject } from '../support/project';

const project = temporaryProject();
const files = readdirSync(__dirname)
  .filter((name) => name.endsWith('.types.ts'))
  .map((name) => project.write(name, readFileSync(join(__dirname, name))));

it.each([
  ['legacy', {}],
  ['standard', { experimentalDecorators: false, emitDecoratorMetadata: false }],
])('the type assertions hold with %s decorators', (_, options) => {
  expect(files.length).toBeGreaterThan(0);
  expect(compile(files, { noEmit: true, ...options })).toEqual([]);
});

it('a misfit is explained in a sentence', () => {
  const source = `import { Column, column, defineSchema, Preprocess } from 'conformist-ts';
    class Mast { @Column(0) @Preprocess(() => true) height!: number; }
    defineSchema(Mast, { width: column(1) });
    defineSchema(Mast, { height: column(1) });`;
  expect(
    compile([project.write('misfits.ts', source)], { noEmit: true }).map(({ message }) => message),
  ).toEqual([
    expect.stringContaining("this @Preprocess returns neither the property's type nor a string"),
    expect.stringContaining('the class has no such property'),
    expect.stringContaining("this column's type does not fit the property"),
  ]);
});

it('a wrong option is explained in three true lines', () => {
  const source = `import { Column, column } from 'conformist-ts';
    export class Mast { @Column('Height', { type: 'int' }) height!: number; @Column(0, 1, { requried: true }) site!: string; }
    column(0, { type: 'int' });`;
  const complaints = compile([project.write('options.ts', source)], { noEmit: true });
  const wrongType = expect.stringMatching(/Type '"int"' is not assignable to type '.*"integer"/);
  expect(complaints.map(({ message }) => message.split('\n').slice(2))).toEqual([
    [wrongType],
    [expect.stringContaining("Did you mean to write 'required'?")],
    [wrongType],
  ]);
});
