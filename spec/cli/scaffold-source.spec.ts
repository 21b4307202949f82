import fc from 'fast-check';
import { DataSource } from 'typeorm';
import { compile } from '../support/compiler';
import { temporaryProject } from '../support/project';
import { csv, UNSAFE } from './support/run';
import { load, readWith, scaffolded, sourceFor } from './support/scaffolded';

// prettier-ignore
const HOSTILE = [
  'constructor', '__proto__', 'prototype', 'toString', 'hasOwnProperty', 'class', 'static', 'get', 'async', 'declare',
  'accessor', 'readonly', 'new', 'this', 'id', 'ID', 'recordId', 'k', 'K', 'k2', 'k_', 'column1', 'xmin', '', ' ', '-', '%',
  '#', '2024', '1.5', '名前', 'Größe', 'GRÖSSE', 'اسم', 'नाम', 'ქალაქი', '𠮷', '😀', 'ﬁ', 'e\u0301', '\u0301', 'İ', '\u3164', 'ⸯ',
  "it's", '"', '\\', "\\'", "'); throw 1; ('", '*/ throw 1 /*', '`${1}`', 'a\nthrow 1', 'a\rb', 'a\u2028throw 1', '\x1b[2J',
  '\x9b', '\u202egnp', '@ts-expect-error', 'x'.repeat(300),
];
const EVERY_TYPE = csv([
  ['id', 'name', 'large', 'ratio', 'price', 'fine', 'huge', 'sold', 'day', 'moment'],
  [
    '1',
    'bolt',
    '9007199254740991',
    '0.5',
    '$12.25',
    '0.12345678901234567890123',
    '9007199254740993',
    'yes',
    '31/01/2024',
    '2024-03-15T08:30:00Z',
  ],
  ['1', '', '', '', '', '', '', '', '', ''],
]);

/** The same text serves as a header and as the one odd cell that a comment quotes. */
const fileOf = (headers: string[]) =>
  csv([
    ['first', ...headers],
    ...['1', '2'].map((digit) => ['a', ...headers.map((_, at) => `${digit}${at}`)]),
    ['b', ...headers],
  ]);

describe('the properties that scaffold names', () => {
  it.each([
    ['Airport Name', 'airportName'],
    ['Cost Total $', 'costTotal'],
    ['ZIP_CODE', 'zipCode'],
    ['userID', 'userId'],
    ['HTTPStatus', 'httpStatus'],
    ['Order #', 'orderNumber'],
    ['1st', '_1st'],
    ['Größe (cm)', 'größeCm'],
    ['名前', '名前'],
    ['constructor', 'constructorValue'],
    ['__proto__', 'proto'],
    ['?!', 'column0'],
  ])('for %j is %s', async (header, property) => {
    expect((await scaffolded(csv([[header], ['a']]))).records).toEqual([{ [property]: 'a' }]);
  });

  it('are distinct for repeated headers, and each reads its own cell', async () => {
    const { records } = await scaffolded('k,K,k,k2,,\na,b,c,d,e,f\n');
    expect(records).toEqual([{ k: 'a', k3: 'b', k4: 'c', k2: 'd', column4: 'e', column5: 'f' }]);
  });
});

describe('the file that scaffold prints', () => {
  const project = temporaryProject();
  const header = fc.oneof(
    fc.constantFrom(...HOSTILE),
    fc.string({ unit: 'binary', maxLength: 6 }),
    fc.string(),
  );
  const headerLists = [
    HOSTILE,
    ...fc.sample(fc.array(header, { minLength: 1, maxLength: 12 }), { seed: 8, numRuns: 100 }),
  ];
  const flags = ['--skip-first', '--encoding', 'utf-8'];

  it('reads each cell into a property of its own, whatever the headers', async () => {
    for (const headers of headerLists) {
      const { source, records } = await scaffolded(fileOf(headers), flags);
      expect(source).not.toMatch(UNSAFE);
      expect(Object.values(records[0]).map(String)).toEqual(['a', ...headers.map((_, at) => `1${at}`)]);
    }
  });

  it('compiles under strict, whatever the headers', async () => {
    const files: string[] = [];
    for (const [index, input] of [EVERY_TYPE, ...headerLists.map(fileOf)].entries()) {
      files.push(project.write(`plain-${index}.ts`, await sourceFor(input, flags)));
      if (index < 20)
        files.push(project.write(`entity-${index}.ts`, await sourceFor(input, [...flags, '--entity'])));
    }
    expect(compile(files, { noEmit: true, noUnusedLocals: true })).toEqual([]);
    const standard = { noEmit: true, experimentalDecorators: false, emitDecoratorMetadata: false };
    expect(compile([files[0], files[2]], standard)).toEqual([]);
  });

  it('gives the same records with emitted metadata, without it, and with standard decorators', async () => {
    const { source, records } = await scaffolded(EVERY_TYPE);
    for (const options of [{ experimentalDecorators: true, emitDecoratorMetadata: true }, {}]) {
      expect(await readWith(source, EVERY_TYPE, load(source, options))).toEqual(records);
    }
  });

  it.each([
    ['every type', EVERY_TYPE],
    ['odd headers', fileOf(HOSTILE)],
  ])('is, with --entity, a table that keeps %s', async (_, input) => {
    const source = await sourceFor(input, [...flags, '--entity', '--name', 'Part']);
    const Part = load(source);
    const database = await new DataSource({
      type: 'sqljs',
      entities: [Part],
      synchronize: true,
    }).initialize();
    try {
      const saved = await database.getRepository(Part).save(await readWith(source, input, Part));
      const texts = (records: object[]) => records.map((record) => Object.values(record).map(String));
      expect(saved).toHaveLength(input === EVERY_TYPE ? 2 : 3);
      expect(texts(await database.getRepository(Part).find())).toEqual(texts(saved));
    } finally {
      await database.destroy();
    }
  });
});
