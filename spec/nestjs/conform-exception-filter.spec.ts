import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Controller, Header, Post, Res, UploadedFile, UseInterceptors } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host';
import { FileInterceptor } from '@nestjs/platform-express';
import { Column as Cell, conform, readRows, SchemaError, SourceError } from 'conformist-ts';
import { ConformExceptionFilter, ConformPipe } from 'conformist-ts/nestjs';
import { importRows } from 'conformist-ts/typeorm';
import { BeforeInsert, Check, Column, DataSource, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { temporaryFolder } from '../support/folder';
import { testServer } from './test-server';

@Entity('secret_table')
@Check('stock >= 0')
class Part {
  @Cell('Code', { required: true }) @PrimaryColumn('text') code!: string;
  @Cell('Stock') @Column('integer') stock!: number;

  @BeforeInsert()
  findLabel() {
    if (this.code === 'lost') throw new Error('no label in /srv/app');
  }
}

@Entity()
class Bin {
  @Cell('Part') @PrimaryColumn('text') partCode!: string;
  @ManyToOne(() => Part, { deferrable: 'INITIALLY DEFERRED' }) part!: Part;
}

const LIMITS = { maxBytes: 10_000 };
const database = new DataSource({ type: 'sqljs', entities: [Part, Bin] });
const parts = database.getRepository(Part);
const folder = temporaryFolder();

let handle: (bytes: Buffer, response) => unknown;
const importing =
  (options = {}) =>
  (bytes: Buffer) =>
    importRows(parts, readRows(bytes, LIMITS), options);

@Controller()
@UseInterceptors(FileInterceptor('file'))
class PartsController {
  @Post('pipe')
  pipe(@UploadedFile(new ConformPipe(Part, LIMITS)) records: Part[]) {
    return records;
  }

  @Post('handler')
  handler(@UploadedFile() file, @Res({ passthrough: true }) response) {
    return handle(file.buffer, response);
  }

  @Post('download')
  @Header('content-type', 'text/csv')
  @Header('content-disposition', 'attachment')
  download(@UploadedFile() file) {
    return handle(file.buffer, undefined);
  }
}

const { upload, logged } = testServer(PartsController, [
  { provide: APP_FILTER, useClass: ConformExceptionFilter },
]);

const GOOD = 'Code,Stock\nbolt,12\nnut,7\n';
const SERVER_ERROR = { statusCode: 500, message: 'Internal server error' };

beforeAll(() => database.initialize());
afterAll(() => database.destroy());
beforeEach(async () => {
  await database.synchronize(true);
  handle = importing();
});

describe('ConformExceptionFilter', () => {
  it('leaves a good import alone', async () => {
    expect(await upload('handler', GOOD)).toMatchObject({ status: 201, body: { written: 2 } });
  });

  it.each([
    ['a bad row', `${GOOD},many\n`, 422],
    ['a missing header', 'Code,Stok\nbolt,1\n', 422],
    ['an empty file', '', 422],
    ['an unclosed quote', `${GOOD}"pin,1\n`, 422],
    ['a PDF', '%PDF-1.7\n', 422],
    ['gzip that unpacks past maxBytes', gzipSync(GOOD + '\n'.repeat(20_000)), 413],
  ])("gives the pipe's answer to %s, and the table stays empty", async (_, content, status) => {
    const [filtered, piped] = [await upload('handler', content), await upload('pipe', content)];
    expect([filtered.status, filtered.body]).toEqual([status, piped.body]);
    expect(await parts.count()).toBe(0);
    expect(logged).toEqual([]);
  });

  it('answers for a handler that uses conform', async () => {
    handle = (bytes) => conform(Part, readRows(bytes)).toArray();
    expect(await upload('handler', `${GOOD}pin,x\n`)).toMatchObject({
      status: 422,
      body: { issues: [{ line: 4 }] },
    });
  });

  it.each([
    [2, 6, '3 rows are bad'],
    [99, 200, '100 rows are bad'],
    [149, 300, '150 rows are bad'],
  ])('reports every bad row that was met under maxErrors: %d', async (maxErrors, total, message) => {
    handle = importing({ maxErrors });
    const { status, body } = await upload('handler', GOOD + ',x\n'.repeat(200));
    expect({ status, ...body }).toMatchObject({
      status: 422,
      total,
      message,
      issues: { length: Math.min(total, 100) },
    });
    expect(body.issues[0].line).toBe(4);
  });

  it.each([
    ['a repeated key', 'bolt,1'],
    ['a failed check', 'pin,-1'],
    ['a null', 'pin,'],
  ])("names the line of %s, without the database's words", async (_, row) => {
    const { status, body, text } = await upload('handler', `${GOOD}${row}\n`);
    expect([status, body.issues]).toMatchObject([422, [{ code: 'database', line: 4 }]]);
    expect(text).not.toMatch(/secret_table|INSERT|constraint failed|CHK_/i);
  });

  it.each([
    ['a bad row', 'pin,x', 'row'],
    ['an unclosed quote', '"pin,1', 'quote'],
  ])('says how much was committed before %s', async (_, row, code) => {
    handle = importing({ transaction: 'batch', batchSize: 2 });
    const { body } = await upload('handler', `${GOOD}${row}\n`);
    expect(body).toMatchObject({ code, committed: 2, committedThroughLine: 3 });
    expect(await parts.count()).toBe(2);
  });

  it.each([
    ['this part is retired', ': this part is retired'],
    [`SELECT failed${' here'.repeat(60)}`, ''],
  ])("shows a trigger's text unless it could be SQL: %#", async (text, shown) => {
    await database.query(
      `CREATE TRIGGER t BEFORE INSERT ON secret_table BEGIN SELECT RAISE(ABORT, '${text}'); END`,
    );
    expect((await upload('handler', GOOD)).body.issues[0].message).toBe(
      `line 2: the database refused the row${shown}`,
    );
  });

  it('keeps the reason for a refused cell that looks like a path', async () => {
    const { body } = await upload('handler', 'Code,Stock\nM8/20,1\nM8/20,2\n');
    expect(body.issues[0].message).toMatch(/must be unique \(got "M8\/20"\)$/);
  });

  it("holds back a path that the entity's own code throws", async () => {
    const { body } = await upload('handler', 'Code,Stock\nlost,1\n');
    expect(body.issues[0].message).toMatch(/^line 2.* failed$/);
    expect(logged).toEqual([expect.stringContaining('/srv/app')]);
  });

  it('answers 422 to rows that break a deferred constraint', async () => {
    handle = (bytes) => importRows(database.getRepository(Bin), readRows(bytes));
    expect(await upload('handler', 'Part\nbolt\n')).toMatchObject({
      status: 422,
      body: { code: 'deferred-constraint' },
    });
  });

  it('answers in JSON where the handler meant to send a file', async () => {
    const { status, headers } = await upload('download', 'Name\n');
    expect([status, headers.get('content-type'), headers.get('content-disposition')]).toEqual([
      422,
      'application/json; charset=utf-8',
      null,
    ]);
  });

  it('breaks off a response that has started, so that it cannot pass for a whole one', async () => {
    handle = (bytes, response) =>
      conform(Part, readRows(bytes)).forEach(() => new Promise((resolve) => response.write('1', resolve)));
    await expect(upload('handler', `${GOOD}pin,x\n`)).rejects.toThrow('terminated');
  });

  it('leaves a response that is already whole', async () => {
    handle = (bytes, response) => (response.status(202).json('accepted'), importing()(bytes));
    expect(await upload('handler', 'Name\n')).toMatchObject({ status: 202, body: 'accepted' });
  });

  it('answers on the bare response that Fastify gives to middleware', async () => {
    const error = new SourceError('limit', 'the input is too large');
    const server = createServer((...args) =>
      new ConformExceptionFilter().catch(error, new ExecutionContextHost(args)),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    try {
      const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
      expect(response.headers.get('content-type')).toBe('application/json; charset=utf-8');
      expect([response.status, await response.json()]).toMatchObject([413, { message: error.message }]);
    } finally {
      server.close();
    }
  });

  it('throws the error on outside HTTP', () => {
    const host = new ExecutionContextHost([]);
    host.setType('graphql');
    const error = new SourceError('quote', 'a quote is left open');
    expect(() => new ConformExceptionFilter().catch(error, host)).toThrow(error);
  });
});

describe("a fault of the server's is a bare 500, and is logged:", () => {
  it.each([
    ['a wrong option', importing({ batchSise: 1 }), SchemaError],
    ['a missing file', () => importRows(parts, readRows(join(folder.path, 'gone.csv'))), SourceError],
    [
      'a rejects file that cannot be written',
      importing({ rejects: join(folder.path, 'no/rejects.csv') }),
      SourceError,
    ],
    [
      'a stream that was already read',
      () => Promise.reject(new SourceError('consumed', 'read twice')),
      SourceError,
    ],
    ['a missing peer', () => Promise.reject(new SourceError('dependency', 'install SheetJS')), SourceError],
  ])('%s', async (_, handler, errorClass) => {
    handle = handler;
    expect((await upload('handler', `${GOOD}pin,x\n`)).body).toEqual(SERVER_ERROR);
    expect(logged).toEqual([expect.any(errorClass)]);
  });

  it('a missing table', async () => {
    await database.dropDatabase();
    expect((await upload('handler', GOOD)).body).toEqual(SERVER_ERROR);
    expect(logged).toMatchObject([{ message: expect.stringContaining('secret_table') }]);
  });
});

describe('a response for the person with the file', () => {
  it.each([['no object'], [{ colour: '<b>' }], [{ code: 99 }], [{ code: 'Artikel' }], [{ code: {} }]])(
    'is a 422 with a reason for the mapping %j',
    async (mapping) => {
      handle = importing({ mapping });
      const { status, body } = await upload('handler', GOOD);
      expect([status, body.reason]).toEqual([422, expect.stringMatching(/^[A-Z].*\.$/)]);
    },
  );

  it('has the doubt, the reason and the message of formatIssue', async () => {
    handle = importing({ strict: true, formatIssue: ({ line }) => `Zeile ${line}` });
    expect((await upload('handler', `${GOOD}pin,1,\n`)).body.issues).toMatchObject([
      { doubt: 'uneven-row', message: 'Zeile 4', reason: expect.stringContaining('3 cells') },
    ]);
  });
});
