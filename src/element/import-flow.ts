import type {
  Choices,
  ImportCounts,
  ImportMessage,
  MatchedProperty,
  Preview,
} from '../nestjs/import-page/protocol';
import { choicesOf, type Decision } from './decisions';
import { chosenMapping, type Match, recall, remember } from './matches';
import { Refused, save, type Server, type Submission } from './server';

/** The choices that say where the table is. */
type Layout = Pick<Choices, 'sheet' | 'headerLine' | 'encoding'>;

/** A cell that is being corrected. */
export interface Editing {
  readonly line: number;
  readonly column: number;
  text: string;
  isForAll: boolean;
}

/** What a flow needs of its element. */
export interface FlowHost {
  readonly server: Server;
  src(): string;
  /** `focus` is the key of the control that is to get the focus. */
  render(focus?: string): void;
  imported(counts: ImportCounts): void;
  /** Starts a new flow, with a file or without. */
  open(file?: File): void;
}

/** The state of the page, and all that a person can do to it. The server judges every step. */
export class ImportFlow {
  phase: 'idle' | 'checking' | 'importing' | 'done' = 'idle';

  layout: Layout = {};
  /** How the server matches the columns by itself. */
  found: MatchedProperty[] | undefined;
  matches: Match[] = [];
  decisions: Decision[] = [];
  preview: Preview | undefined;
  editing: Editing | undefined;
  /** Why the last request failed. */
  error: Refused | undefined;
  /** The last import ended without its result. */
  wasStopped = false;
  importedRows = 0;
  result: ImportMessage | undefined;
  private isMappingChosen = false;

  private running = new AbortController();
  /** Whether the preview is that of the present choices. */
  private isCurrent = false;

  constructor(
    private readonly host: FlowHost,
    readonly file?: File,
  ) {}

  /** Whether a request has failed, so that the preview is not that of the present choices. */
  get isStale(): boolean {
    return this.phase === 'idle' && this.file !== undefined && !this.isCurrent;
  }

  /** Whether an import would do what the preview shows. */
  get isReady(): boolean {
    return this.phase === 'idle' && this.isCurrent && this.preview?.counts !== undefined;
  }

  /** Leaves this flow for a new one. */
  open(file?: File): void {
    this.stop();
    this.host.open(file);
  }

  /** Another sheet or header makes other lines and columns, so what was decided about those goes. */
  setLayout(layout: Layout): void {
    if (layout.encoding === undefined) [this.matches, this.decisions] = [[], []];
    this.layout = { ...this.layout, ...(layout.sheet !== undefined && { headerLine: undefined }), ...layout };
    this.found = undefined;
    void this.check();
  }

  match(column: number, name: string): void {
    this.matches = [...this.matches.filter(([each]) => each !== column), [column, name]];
    // An answer was about the cells of the column that its field had.
    this.decisions = this.decisions.filter(({ notation }) => !notation);
    if (this.preview) remember(this.host.src(), this.preview, this.matches);
    this.confirmHeader();
  }

  /** Takes the header and the matches as they are shown, which settles the doubts about them. */
  confirmHeader(): void {
    this.layout.headerLine ??= this.preview?.headerLine;
    this.isMappingChosen = true;
    void this.check();
  }

  decide(decision: Decision): void {
    this.decisions = [...this.decisions, decision];
    void this.check();
  }

  undo(decision: Decision): void {
    this.decisions = this.decisions.filter((each) => each !== decision);
    void this.check();
  }

  edit(editing: Editing | undefined, focus: string): void {
    this.editing = editing;
    this.host.render(focus);
  }

  /** Asks the server what an import would do now. */
  async check(focus?: string): Promise<void> {
    this.isCurrent = false;
    this.editing = undefined;
    await this.run('checking', focus, async (signal) => {
      const { server } = this.host;
      let preview = await server.preview(this.submission(signal));
      if (!this.found) {
        this.found = preview.properties;
        if (this.matches.length === 0) this.matches = recall(this.host.src(), preview);
        this.isMappingChosen = this.matches.length > 0;
        if (this.isMappingChosen) {
          this.layout.headerLine ??= preview.headerLine;
          this.preview = preview;
          preview = await server.preview(this.submission(signal));
        }
      }
      this.preview = preview;
      this.isCurrent = true;
    });
  }

  async import(): Promise<void> {
    if (!this.isReady) return;
    this.importedRows = 0;
    this.wasStopped = false;
    this.editing = undefined;
    await this.run('importing', 'cancel', async (signal) => {
      this.result = await this.host.server.import(this.submission(signal), (rows) => {
        this.importedRows = rows;
        this.host.render();
      });
    });
    if (this.result?.counts) {
      this.phase = 'done';
      this.host.render('done');
      this.host.imported(this.result.counts);
    } else if (this.error) {
      // The table may have changed, so the preview no longer holds.
      this.isCurrent = false;
      this.wasStopped = this.error.status === 0;
      this.host.render('retry');
    }
  }

  /** Breaks off the import, which the server then rolls back. */
  cancel(): void {
    this.wasStopped = true;
    void this.check('outcome');
  }

  /** Drops whatever request is under way. */
  stop(): void {
    if (this.phase !== 'checking' && this.phase !== 'importing') return;
    this.running.abort();
    this.wasStopped = this.phase === 'importing';
    this.phase = 'idle';
    this.isCurrent = false;
    this.error = new Refused(0);
  }

  async download(route: 'template' | 'export' | 'rejects'): Promise<void> {
    const rejects = route === 'rejects' && this.result?.rejects;
    try {
      if (rejects)
        save(new Blob([Uint8Array.from(atob(rejects), (byte) => byte.charCodeAt(0))]), 'rejects.xlsx');
      else await this.host.server.download(route, route === 'rejects' ? this.submission() : undefined);
    } catch (error) {
      this.error = refusalOf(error);
      this.host.render();
    }
  }

  private submission(signal?: AbortSignal): Submission {
    const mapping = this.found && this.isMappingChosen ? chosenMapping(this.found, this.matches) : undefined;
    return {
      file: this.file ?? new Blob(),
      choices: { ...this.layout, mapping, ...choicesOf(this.decisions) },
      signal,
    };
  }

  /** Runs one request at a time: a newer one drops the older. */
  private async run(
    phase: 'checking' | 'importing',
    focus: string | undefined,
    work: (signal: AbortSignal) => Promise<void>,
  ): Promise<void> {
    this.running.abort();
    const { signal } = (this.running = new AbortController());
    this.phase = phase;
    this.error = undefined;
    this.host.render(focus);
    const error = await work(signal).then(() => undefined, refusalOf);
    if (signal.aborted) return;
    this.phase = 'idle';
    this.error = error;
    this.host.render();
  }
}

function refusalOf(error: unknown): Refused {
  return error instanceof Refused ? error : new Refused(0);
}
