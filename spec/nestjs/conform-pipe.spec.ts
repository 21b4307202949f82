import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import {
  BadRequestException,
  Body,
  Controller,
  Post,
  UploadedFile,
  UploadedFiles,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor, FilesInterceptor } from '@nestjs/platform-express';
import { Column, column, defineSchema, SchemaError, SourceError } from 'conformist-ts';
import { ConformPipe } from 'conformist-ts/nestjs';
import { temporaryFolder } from '../support/folder';
import { testServer } from './test-server';

class Part {
  @Column('Code', { required: true }) code!: string;
  @Column('Stock') stock!: number;
}

const folder = temporaryFolder();
const uploads = join(folder.path, 'uploads');

let pipe: ConformPipe;
const pipeOfTest = { transform: (value, metadata) => pipe.transform(value, metadata) };
const loseFile = { transform: (file) => (rmSync(file.path), file) };

@Controller()
class PartsController {
  @Post('parts')
  @UseInterceptors(FileInterceptor('file'))
  parts(@UploadedFile(new ConformPipe(Part)) parts: Part[]) {
    return { parts, areInstances: parts.every((part) => part instanceof Part) };
  }

  @Post('memory')
  @UseInterceptors(FileInterceptor('file'))
  memory(@UploadedFile(pipeOfTest) records: object[]) {
    return records;
  }

  @Post('disk')
  @UseInterceptors(FileInterceptor('file', { dest: uploads }))
  disk(@UploadedFile(pipeOfTest) records: object[]) {
    return records;
  }

  @Post('lost')
  @UseInterceptors(FileInterceptor('file', { dest: uploads }))
  lost(@UploadedFile(loseFile, pipeOfTest) records: object[]) {
    return records;
  }

  @Post('several')
  @UseInterceptors(FilesInterceptor('file'))
  several(@UploadedFiles(pipeOfTest) records: object[]) {
    return records;
  }

  @Post('body')
  body(@Body(pipeOfTest) records: object[]) {
    return records;
  }
}

const { upload, request, logged } = testServer(PartsController);

const GOOD = 'Code,Stock\nbolt,12\nnut,7\n';
const PARTS = [
  { code: 'bolt', stock: 12 },
  { code: 'nut', stock: 7 },
];
const SERVER_ERROR = { statusCode: 500, message: 'Internal server error' };
const withRows = (row: string, count: number) => `Code,Stock\n${`${row}\n`.repeat(count)}`;

function workbook(rows: unknown[][], bookType: XLSX.BookType = 'xlsx'): Buffer {
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows), 'Parts');
  return XLSX.write(book, { type: 'buffer', bookType, compression: true });
}
const GOOD_SHEET = [['Code', 'Stock'], ...PARTS.map(Object.values)];

beforeEach(() => {
  pipe = new ConformPipe(Part);
  for (const name of readdirSync(uploads)) rmSync(join(uploads, name), { force: true });
});

describe('ConformPipe', () => {
  it('gives the handler instances of the model', async () => {
    expect(await upload('parts', GOOD)).toMatchObject({
      status: 201,
      body: { parts: PARTS, areInstances: true },
    });
  });

  it('keeps uploads that arrive together apart', async () => {
    const answers = await Promise.all(
      [withRows('bolt,x', 3000), 'Stock,Code\n12,bolt\n7,nut\n', withRows('bolt,x', 2000)].map((file) =>
        upload('parts', file),
      ),
    );
    expect(answers.map(({ body }) => body.total ?? body.parts)).toEqual([3000, PARTS, 2000]);
  });

  describe.each(['memory', 'disk'])('with a file in %s storage', (storage) => {
    it.each([
      ['CSV', GOOD],
      ['semicolons in UTF-16', Buffer.from(`\ufeff${GOOD.replaceAll(',', ';')}`, 'utf16le')],
      ['gzip', gzipSync(GOOD)],
      ['xlsx', workbook(GOOD_SHEET)],
      ['xls', workbook(GOOD_SHEET, 'xls')],
    ])('reads %s, whatever the file is called', async (_, content) => {
      expect(await upload(storage, content)).toMatchObject({ status: 201, body: PARTS });
    });

    it('answers 400 to a form without the file', async () => {
      expect(await upload(storage)).toMatchObject({ status: 400, body: { code: 'no-file' } });
    });

    it('gives no records for a header alone', async () => {
      expect(await upload(storage, 'Code,Stock\n')).toMatchObject({ status: 201, body: [] });
      pipe = new ConformPipe(defineSchema({ code: column(0) }), { skipFirst: true });
      expect(await upload(storage, 'Code,Stock\n')).toMatchObject({ status: 201, body: [] });
    });

    it.each(['', '\ufeff', '\n \n,,\n'])('answers 422 to the empty file %j', async (content) => {
      expect(await upload(storage, content)).toMatchObject({ status: 422, body: { code: 'missing-header' } });
      pipe = new ConformPipe(defineSchema({ code: column(0) }));
      expect(await upload(storage, content)).toMatchObject({
        status: 422,
        body: { message: 'the file is empty' },
      });
    });
  });

  it('answers 400 to a request that is not a form', async () => {
    expect((await request('parts', { body: GOOD })).status).toBe(400);
  });

  it('takes the options of readRows and of conform together', async () => {
    pipe = new ConformPipe(Part, { colSep: ':', encoding: 'latin1', locale: 'de', nullValues: ['-'] });
    const { body } = await upload('memory', Buffer.from('Code:Stock\nÖse:1.200,5\nnut:-\n', 'latin1'));
    expect(body).toEqual([
      { code: 'Öse', stock: 1200.5 },
      { code: 'nut', stock: null },
    ]);
  });

  it.each([
    [Part, { maxRow: 5 }, 'ConformPipe: unknown option "maxRow"; did you mean "maxRows"?'],
    [Part, { maxRows: 0 }, 'ConformPipe: option "maxRows" must be a whole number from 1'],
    [Part, { colSep: '"' }, 'ConformPipe: colSep must not hold the quoteChar'],
    [class Bare {}, {}, 'Bare has no columns'],
  ])('refuses %p with %j when it is made', (schema, options, message) => {
    const make = () => new ConformPipe(schema, options as object);
    expect(make).toThrow(SchemaError);
    expect(make).toThrow(message);
  });
});

describe('a file with bad rows', () => {
  it('gets a 422 with every bad cell and its true line', async () => {
    const { status, body } = await upload('parts', 'Code,Stock\n"two\nlines",1\n\n,many\nnut,7,8\n');
    expect(status).toBe(422);
    expect(body).toEqual({
      statusCode: 422,
      error: 'Unprocessable Entity',
      code: 'row',
      message: '2 rows are bad',
      total: 3,
      issues: [
        expect.objectContaining({ code: 'required', line: 5, header: 'Code' }),
        {
          code: 'invalid',
          line: 5,
          column: 1,
          header: 'Stock',
          property: 'stock',
          value: 'many',
          reason: '"many" is not a number.',
          kind: 'not-a-number',
          params: { expected: 'number', value: 'many' },
          expected: 'number',
          message: 'line 5, column "Stock" (Part.stock): expected a number, got "many"',
        },
        expect.objectContaining({ code: 'extra-cells', line: 6 }),
      ],
    });
  });

  it("gets a workbook's row numbers", async () => {
    const { body } = await upload('parts', workbook([...GOOD_SHEET, [], ['pin', 'many']]));
    expect(body.issues).toMatchObject([{ line: 5, value: 'many' }]);
  });

  it('gets the first 100 issues and the total of all', async () => {
    const { body } = await upload('parts', withRows(',x,y', 500));
    expect(body).toMatchObject({ message: '500 rows are bad', total: 1500, issues: { length: 100 } });
    expect([body.issues[0].line, body.issues[99].line]).toEqual([2, 35]);
  });

  it('gives its good rows to the handler when onError takes the bad ones', async () => {
    const lines: number[] = [];
    pipe = new ConformPipe(Part, { onError: ({ line }) => lines.push(line) });
    expect(await upload('memory', `${GOOD}pin,x\n`)).toMatchObject({ status: 201, body: PARTS });
    expect(lines).toEqual([4]);
  });

  it('gets a 422 when onError throws the error on', async () => {
    pipe = new ConformPipe(Part, { onError: (error) => Promise.reject(error) });
    expect(await upload('memory', `${GOOD}pin,x\n`)).toMatchObject({
      status: 422,
      body: { issues: [{ line: 4 }] },
    });
  });

  const circular = { path: '/srv/app' };
  Object.assign(circular, { circular });

  it.each([
    ['a bigint', 2n ** 70n, '1180591620717411303424'],
    ['a date', new Date(0), '1970-01-01T00:00:00.000Z'],
    ['NaN', NaN, 'NaN'],
    ['a number', 1.5, 1.5],
    ['a long text', 'x'.repeat(1e6), `${'x'.repeat(200)}…`],
    ['a long array', Array(1000).fill(1n), Array(20).fill('1')],
    ['a circular object', circular, undefined],
  ])('gets small, valid JSON when the refused value is %s', async (_, value, shown) => {
    pipe = new ConformPipe(Part, {
      validate: () => ({ property: 'stock', value, constraints: { no: 'no' } }),
    });
    const { status, body } = await upload('memory', GOOD);
    expect([status, body.issues[0].value]).toEqual([422, shown]);
  });

  it('gets a small answer when its headers are huge', async () => {
    pipe = new ConformPipe(defineSchema({ stock: column(/^Stock/, { type: 'number' }) }));
    const bad = await upload('memory', `Stock${'k'.repeat(1e5)}\nx\n`);
    const missing = await upload('memory', Array(200).fill('k'.repeat(500)).join());
    expect([bad.body.issues[0].header.length, missing.body.found.length]).toEqual([201, 100]);
    expect(missing.text.length).toBeLessThan(30_000);
  });
});

describe('what a preprocessor or a validator throws', () => {
  const throwing = (thrown: unknown) => () => {
    throw thrown;
  };
  const messageFor = async (preprocess: () => unknown) => {
    pipe = new ConformPipe(defineSchema({ code: column('Code', { preprocess }) }));
    return (await upload('memory', GOOD)).body.issues[0].message;
  };
  const FAILED = 'line 2, column "Code" (code): the preprocessor failed on "bolt"';

  it.each([
    [new Error('unknown part'), 'unknown part'],
    [new RangeError('too long'), 'too long'],
    ['unknown part', 'unknown part'],
    [new BadRequestException('select M8/M10'), 'select M8/M10'],
  ])('is shown if it is a complaint: %p', async (thrown, text) => {
    expect(await messageFor(throwing(thrown))).toBe(`${FAILED}: ${text}`);
    expect(logged).toEqual([]);
  });

  it.each([
    ['a system error', () => readFileSync('no-such-table.json'), 'no-such-table.json'],
    ['a path', throwing(new Error('no table in /srv/app/tables')), '/srv/app'],
    ['a Windows path', throwing('no table in C:\\app'), 'C:\\app'],
    ['SQL', throwing(new Error('SELECT id FROM part failed')), 'SELECT'],
    ["a driver's error", throwing(Object.assign(new Error('no relation'), { code: '42P01' })), 'no relation'],
    ['a bug', throwing(new TypeError('table is undefined')), 'table is undefined'],
  ])('goes to the log alone, once, if it is %s', async (_, preprocess, secret) => {
    expect(await messageFor(preprocess)).toBe(FAILED);
    expect(logged).toEqual([expect.stringContaining(secret)]);
  });

  it('is held back from validate too', async () => {
    pipe = new ConformPipe(Part, { validate: throwing(new Error('no rules in /srv/app')) });
    expect((await upload('memory', GOOD)).body.issues[0].message).toBe('line 2: validate failed');
  });
});

describe('a bad file', () => {
  it('gets the missing headers, those found and the nearest', async () => {
    expect(await upload('parts', 'Code,Stok\nbolt,1\n')).toMatchObject({
      status: 422,
      body: {
        missing: ['Stock'],
        found: ['Code', 'Stok'],
        suggestions: { Stock: 'Stok' },
        issues: [],
        total: 0,
      },
    });
  });

  it.each([
    ['repeated-header', 'Code,Stock,Stock\n', {}],
    ['encoding', Buffer.from(`${GOOD}Öse,1\n`, 'latin1'), {}],
    ['quote', `${GOOD}"pin,1\n`, {}],
    ['format', '%PDF-1.7\n', {}],
    ['format', gzipSync(GOOD).subarray(0, 20), {}],
    ['workbook', workbook(GOOD_SHEET).subarray(0, 900), {}],
    ['sheet', workbook(GOOD_SHEET), { sheet: 'Prices' }],
  ])('gets a 422 with the code %s, and no path', async (code, content, options) => {
    pipe = new ConformPipe(Part, options);
    const { status, body, text } = await upload('disk', content);
    expect([status, body.code]).toEqual([422, code]);
    expect(text).not.toContain(folder.path);
  });

  it('gets the bad rows that came before its fault', async () => {
    const { body } = await upload('parts', 'Code,Stock\nbolt,x\n"pin,1\n');
    expect(body).toMatchObject({ code: 'quote', line: 3, total: 1, issues: [{ line: 2 }] });
  });
});

describe('the limits', () => {
  it.each([
    ['good rows at the limit', withRows('bolt,1\n', 3), {}, 201],
    ['good rows past it', withRows('bolt,1', 4), {}, 413],
    ['bad rows at the limit', withRows('bolt,x', 3), {}, 422],
    ['bad rows past it', withRows('bolt,x', 4), {}, 413],
    ['good and bad rows past it', withRows('bolt,1\nnut,x', 2), {}, 413],
    ['rows past it that onError takes', withRows('bolt,x', 4), { onError() {} }, 413],
  ])('count every row against maxRows: %s', async (_, content, options, status) => {
    pipe = new ConformPipe(Part, { maxRows: 3, ...options });
    expect((await upload('memory', content)).status).toBe(status);
  });

  it('allow 100,000 rows by default', async () => {
    expect((await upload('parts', withRows('a,1', 100_000))).body.parts).toHaveLength(100_000);
    expect(await upload('parts', withRows('a,1', 100_001))).toMatchObject({
      status: 413,
      body: { code: 'limit', message: 'the file has more rows than maxRows (100000)' },
    });
  });

  it.each([
    ['maxBytes', GOOD, 20],
    ['maxColumns', GOOD, 1],
    ['maxRecordSize', GOOD, 5],
    ['maxUnpackedSize', workbook([...GOOD_SHEET, ...Array(200).fill(['x'.repeat(1000)])]), 100_000],
  ])('give a 413 that names %s', async (option, content, limit) => {
    pipe = new ConformPipe(Part, { [option]: limit });
    const { status, body } = await upload('memory', content);
    expect([status, body.message]).toEqual([413, expect.stringContaining(option)]);
  });

  it('stop a small gzip file of endless blank lines by default', async () => {
    pipe = new ConformPipe(Part, { maxBytes: undefined });
    const mebibyte = gzipSync(`${' '.repeat(1023)}\n`.repeat(1024));
    const { status, body } = await upload(
      'memory',
      Buffer.concat([gzipSync(GOOD), ...Array(500).fill(mebibyte)]),
    );
    expect([status, body.message]).toEqual([413, 'the input is larger than maxBytes (67108864 bytes)']);
  });
});

describe('a file on disk', () => {
  it('stays by default', async () => {
    await upload('disk', GOOD);
    expect(readdirSync(uploads).map((name) => readFileSync(join(uploads, name), 'utf8'))).toEqual([GOOD]);
  });

  it('is gone with removeFile', async () => {
    pipe = new ConformPipe(Part, { removeFile: true });
    expect((await upload('disk', GOOD)).body).toEqual(PARTS);
    expect(readdirSync(uploads)).toEqual([]);
  });

  // Called directly, since recent versions of Nest remove a refused file themselves.
  it.each([`${GOOD}pin,x\n`, 'Name\n'])('is gone with removeFile when %j is refused', async (content) => {
    const path = folder.write('uploads/refused', content);
    await expect(new ConformPipe(Part, { removeFile: true }).transform({ path })).rejects.toMatchObject({
      status: 422,
    });
    expect(readdirSync(uploads)).toEqual([]);
  });
});

describe("a fault of the server's", () => {
  it('is a bare 500 when the stored file is gone', async () => {
    expect((await upload('lost', GOOD)).body).toEqual(SERVER_ERROR);
    expect(logged).toEqual([expect.any(SourceError)]);
  });

  it('is a bare 500 when the pipe is given several files', async () => {
    expect((await upload('several', GOOD)).body).toEqual(SERVER_ERROR);
    expect(logged).toEqual([expect.any(SchemaError)]);
  });

  it('is a bare 500, with nothing read or removed, when the pipe is put on a body that names a path', async () => {
    pipe = new ConformPipe(Part, { removeFile: true });
    const path = folder.write('private.csv', GOOD);
    const response = await request('body', { body: new URLSearchParams({ path }) });
    expect(await response.json()).toEqual(SERVER_ERROR);
    expect(readFileSync(path, 'utf8')).toBe(GOOD);
  });
});
