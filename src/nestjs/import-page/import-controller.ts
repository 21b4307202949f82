import { once } from 'node:events';
import { Writable } from 'node:stream';
import { forwardRef, Get, HttpCode, Inject, Post, Req, Res } from '@nestjs/common';
import { localized, SourceError } from '../../errors';
import { exportRows, templateRows } from '../../typeorm/export/export-rows';
import type { ImportOptions, RepositoryOf } from '../../typeorm/import-options';
import type { ImportSummary } from '../../typeorm/import-summary';
import { writeRows } from '../../write/write-rows';
import { closeSignalOf, JSON_TYPE, openBody, rawOf, type Reply } from '../reply';
import { badFileException, isFileError, logger, reportOf } from '../responses';
import { type InferredOptions, type PageSettings, pageSettings } from './controller-options';
import { PAGE_POLICY, pageHtml, pageScript } from './page';
import type { ImportMessage } from './protocol';
import { checkSameSite, languageOf, type PlatformRequest, readForm } from './request';
import { countsOf, noticeOf, Upload } from './upload';

// Symbols leave every name free for the application's own members.
const repositoryKey = Symbol('repository');
const adapterHostKey = Symbol('adapterHost');

/**
 * Gives an entity a whole import page, under the path of the class that extends it: `GET page`, `template` and `export`, and
 * `POST preview`, `import` and `rejects`. It keeps no state. Put a guard on the class, since its routes read and write the table.
 *
 * @example
 * @Controller('products')
 * @UseGuards(StaffGuard)
 * export class ProductImports extends ImportController<Product> {
 *   constructor(@InjectRepository(Product) repository: Repository<Product>) {
 *     super(repository);
 *   }
 *
 *   options(request: Request) {
 *     return { upsertBy: ['tenantId', 'sku'], scope: { tenantId: request.user.tenantId } };
 *   }
 * }
 */
export class ImportController<Entity extends object = object> {
  private readonly [repositoryKey]: RepositoryOf<Entity>;
  declare private readonly [adapterHostKey]?: { httpAdapter?: { getInstance(): Partial<FastifyParsers> } };

  constructor(repository: RepositoryOf<Entity>) {
    this[repositoryKey] = repository;
  }

  /** The options of `importRows` and `readRows` for a request. `strict` and both `'auto'`s are the defaults. */
  options(_request: unknown): InferredOptions | Promise<InferredOptions> {
    return {};
  }

  /** Lets forms through on Fastify, which refuses a type that it has no parser for. Any parser of the application's own wins. */
  onApplicationBootstrap(): void {
    const server = this[adapterHostKey]?.httpAdapter?.getInstance();
    if (server?.hasContentTypeParser?.(MULTIPART) === false)
      server.addContentTypeParser?.(MULTIPART, (_request, _body, done) => done(null));
  }
}

interface FastifyParsers {
  hasContentTypeParser(type: RegExp): boolean;
  addContentTypeParser(
    type: RegExp,
    parse: (request: unknown, body: unknown, done: (error: null) => void) => void,
  ): void;
}

/** One request, as a route gets it. */
interface Exchange {
  readonly repository: RepositoryOf<object>;
  readonly request: PlatformRequest;
  readonly reply: Reply;
  readonly settings: PageSettings;
}

const MULTIPART = /^multipart\/form-data/;
/** An import that ends sooner can still respond with the status of its error. */
const PROGRESS_MILLISECONDS = 300;

const GET_ROUTES: Record<string, (exchange: Exchange) => unknown> = {
  page({ repository, request, reply }) {
    const policy = reply.getHeader('content-security-policy') === undefined && {
      'content-security-policy': PAGE_POLICY,
    };
    const html = pageHtml(repository.metadata.name, languageOf(request), request.url ?? '');
    openBody(reply, { 'content-type': 'text/html; charset=utf-8', ...policy }).end(html);
  },

  async 'page.js'({ reply }) {
    const script = await pageScript();
    openBody(reply, { 'content-type': 'text/javascript; charset=utf-8' }).end(script);
  },

  async template(exchange) {
    const rows = templateRows(exchange.repository, exchange.settings.importing);
    await writeRows(openWorkbook(exchange, 'template'), rows, { format: 'xlsx' });
  },

  async export(exchange) {
    const { importing, where } = exchange.settings;
    const rows = exportRows(exchange.repository, { ...importing, where });
    await writeRows(openWorkbook(exchange, 'export'), rows, { format: 'xlsx' });
  },
};

const POST_ROUTES: typeof GET_ROUTES = {
  async preview(exchange) {
    const preview = await (await uploadOf(exchange)).preview();
    openBody(exchange.reply, { 'content-type': JSON_TYPE }).end(JSON.stringify(preview));
  },

  async import(exchange) {
    const upload = await uploadOf(exchange);
    let body: Writable | undefined;
    let lastSent = Date.now();
    const send = (message: ImportMessage): void => {
      body ??= openBody(exchange.reply, {
        'content-type': 'application/x-ndjson',
        'x-accel-buffering': 'no',
      });
      body.write(`${JSON.stringify(message)}\n`);
      lastSent = Date.now();
    };
    const onProgress: ImportOptions['onProgress'] = (progress) => {
      exchange.settings.importing.onProgress?.(progress);
      if (Date.now() - lastSent >= PROGRESS_MILLISECONDS) send({ rows: progress.rows });
    };
    try {
      // A later dry run could not name the rejects, since it would meet the rows that this one stores.
      const { summary, workbook } = await withRejects((options) => upload.import({ ...options, onProgress }));
      const rejects = summary.rejected > 0 ? workbook.toString('base64') : undefined;
      send({ counts: countsOf(summary), warnings: summary.warnings.map(noticeOf), rejects });
    } catch (error) {
      if (!body || rawOf(exchange.reply).destroyed) throw error;
      if (!isFileError(error)) logger.error(error);
      const response = isFileError(error) && badFileException(error, reportOf(error)).getResponse();
      send({ error: (response || { statusCode: 500 }) as ImportMessage['error'] });
    }
    body?.end();
  },

  async rejects(exchange) {
    const upload = await uploadOf(exchange);
    const { workbook } = await withRejects((options) =>
      upload.tryOut({ ...options, onMissing: undefined, maxMissing: undefined }),
    );
    openWorkbook(exchange, 'rejects').end(workbook);
  },
};

async function uploadOf({ repository, request, settings }: Exchange): Promise<Upload> {
  return Upload.open(repository, settings, await readForm(request, settings.reading.maxBytes));
}

async function withRejects(
  run: (options: ImportOptions) => Promise<ImportSummary>,
): Promise<{ summary: ImportSummary; workbook: Buffer }> {
  const chunks: Buffer[] = [];
  const to = new Writable({
    write(chunk: Buffer, _encoding, done) {
      chunks.push(Buffer.from(chunk));
      done();
    },
  });
  const summary = await run({ rejects: { to, format: 'xlsx' } });
  return { summary, workbook: Buffer.concat(chunks) };
}

function openWorkbook({ repository, reply }: Exchange, purpose: string): Writable {
  const name = repository.metadata.name.toLowerCase().replace(/\W+/g, '-');
  return openBody(reply, {
    'content-type': 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    'content-disposition': `attachment; filename="${name}-${purpose}.xlsx"`,
  });
}

/** Runs a route until its response is over. A client that leaves stops the work, which rolls an import back. */
async function serve(
  controller: ImportController,
  route: (exchange: Exchange) => unknown,
  request: PlatformRequest,
  reply: Reply,
): Promise<void> {
  const closed = closeSignalOf(reply);
  if (request.method === 'POST') checkSameSite(request);
  const settings = pageSettings(await controller.options(request), languageOf(request));
  const { signal, messages } = settings.importing;
  settings.importing.signal = signal ? AbortSignal.any([signal, closed]) : closed;
  try {
    await route({ repository: controller[repositoryKey], request, reply, settings });
  } catch (error) {
    const hasClientLeft =
      closed.aborted && (error === closed.reason || (error instanceof SourceError && error.code === 'io'));
    if (hasClientLeft) return;
    throw isFileError(error) ? badFileException(localized(error, messages), reportOf(error)) : error;
  }
  // Fastify would end a response that has not begun when its handler returns.
  if (!closed.aborted) await once(closed, 'abort');
}

// The package is compiled without decorators, so they are applied by hand.
const { prototype } = ImportController;
for (const [method, routes] of [
  [Get, GET_ROUTES],
  [Post, POST_ROUTES],
] as const) {
  for (const [path, route] of Object.entries(routes)) {
    const name = `${method === Get ? 'GET' : 'POST'} ${path}`;
    const { [name]: value } = {
      [name](this: ImportController, request: PlatformRequest, reply: Reply): Promise<void> {
        return serve(this, route, request, reply);
      },
    };
    const descriptor = { value, writable: true, configurable: true };
    Object.defineProperty(prototype, name, descriptor);
    for (const decorate of [method(path), HttpCode(200)]) decorate(prototype, name, descriptor);
    Req()(prototype, name, 0);
    Res()(prototype, name, 1);
  }
}
// Only a running application needs `@nestjs/core`.
const adapterHost = forwardRef(
  () => (require('@nestjs/core') as { HttpAdapterHost: unknown }).HttpAdapterHost,
);
Inject(adapterHost)(prototype, adapterHostKey);
