import type { Choices, ImportMessage, Preview } from '../nestjs/import-page/protocol';

/** What the server has refused, or 0 for a request that did not reach it. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    readonly code?: string,
    readonly reason?: string,
  ) {
    super(reason);
  }
}

/** Where the routes are, and what each request to them carries. */
export interface Endpoint {
  src: string;
  language: string;
  headers: HeadersInit | undefined;
  credentials: RequestCredentials;
}

/** A file and how it is to be read. */
export interface Submission {
  file: Blob;
  choices: Choices;
  signal?: AbortSignal;
}

/** The routes of an `ImportController`. */
export class Server {
  constructor(private readonly endpoint: () => Promise<Endpoint>) {}

  async preview(submission: Submission): Promise<Preview> {
    return (await this.request('preview', submission)).json() as Promise<Preview>;
  }

  /** Gives the last line of the response. One that breaks off before it is no success. */
  async import(submission: Submission, onRows: (rows: number) => void): Promise<ImportMessage> {
    const { body } = await this.request('import', submission);
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    let rest = '';
    for (let step = await reader?.read(); step && !step.done; step = await reader?.read()) {
      const lines = step.value.split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      for (const message of lines.map((line) => JSON.parse(line) as ImportMessage)) {
        const { counts, error, rows = 0 } = message;
        if (error) throw new Refused(error.statusCode, error.code, error.reason);
        if (counts) return message;
        onRows(rows);
      }
    }
    throw new Refused(0);
  }

  /** A link could not carry `headers`, so a workbook is fetched and then saved. */
  async download(route: 'template' | 'export' | 'rejects', submission?: Submission): Promise<void> {
    const response = await this.request(route, submission);
    const name = /filename="([^"]+)"/.exec(response.headers.get('content-disposition') ?? '')?.[1];
    save(await response.blob(), name ?? `${route}.xlsx`);
  }

  private async request(route: string, submission?: Submission): Promise<Response> {
    const { src, language, credentials, headers: given } = await this.endpoint();
    const headers = new Headers(given);
    headers.set('accept-language', language);
    headers.set('x-conform-import', '1');
    const init: RequestInit = { headers, credentials, signal: submission?.signal };
    if (submission) {
      const body = new FormData();
      body.append('choices', JSON.stringify(submission.choices));
      body.append('file', submission.file, 'upload');
      Object.assign(init, { method: 'POST', body });
    }
    const response = await fetch(`${src.replace(/\/$/, '')}/${route}`, init);
    // A guard may redirect to a page for signing in.
    if (response.ok && response.headers.get('content-type')?.includes('text/html')) throw new Refused(401);
    if (response.ok) return response;
    const { code, reason } = (await response.json().catch(() => ({}))) as { code?: string; reason?: unknown };
    throw new Refused(response.status, code, typeof reason === 'string' ? reason : undefined);
  }
}

/** Hands a file to the browser's downloads. */
export function save(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
