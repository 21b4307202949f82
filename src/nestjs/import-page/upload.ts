import type { ObjectLiteral, Repository } from 'typeorm';
import { settleLocales } from '../../conform/auto-locale';
import type { ConformWarning } from '../../doubts';
import { type ConformistError, localized, RowError, sourceError } from '../../errors';
import { readRows } from '../../files/read-rows';
import { settledLocales } from '../../plan/plan-of';
import type { ReadRequest, Rows } from '../../rows/source';
import { Blanks } from '../../table/blanks';
import { headerHints, headerPolicy } from '../../table/header-search';
import { withSession } from '../../typeorm/database/session';
import type { EntityMapping } from '../../typeorm/entity/mapping';
import { mappingOf } from '../../typeorm/entity/mapping-of';
import type { ImportOptions } from '../../typeorm/import-options';
import { importRows } from '../../typeorm/import-rows';
import type { ImportSummary } from '../../typeorm/import-summary';
import { RelatedTable } from '../../typeorm/lookup/related-table';
import { shortened } from '../../public-data';
import { isFileError, LISTED_MEMBERS } from '../responses';
import { ChangeReport } from './change-report';
import { type ChosenOptions, parseChoices, withChoices } from './choices';
import type { PageSettings } from './controller-options';
import { CorrectedRows, Corrections } from './corrected-rows';
import { fileStartOf, matchProperties, readTop, type TableTop, unmatchedError } from './file-start';
import { ProblemReport } from './problem-report';
import type { Choices, ImportCounts, MatchedProperty, Notice, Preview } from './protocol';
import type { Form } from './request';

/** What the application's callbacks do may not be undone, so a dry run calls none that only listens. */
const DRY_RUN: ImportOptions = {
  dryRun: true,
  maxErrors: Infinity,
  onError: undefined,
  onChange: undefined,
  onProgress: undefined,
  onWarning() {},
};

/** What is known of an upload once its top has been read. */
interface Reading {
  /** The application's options with the choices in force. */
  readonly options: ChosenOptions;
  /** The model without the choices, and with them. */
  readonly declared: EntityMapping;
  readonly chosen: EntityMapping;
  readonly file: Rows;
  readonly hints: Partial<ReadRequest>;
  /** The rows that `top` was read from. */
  readonly start: CorrectedRows;
  readonly top: TableTop;
}

/** A file with a person's choices, for the length of one request. */
export class Upload {
  private readonly properties: MatchedProperty[];
  private readonly rows: CorrectedRows;

  private constructor(
    private readonly repository: Repository<ObjectLiteral>,
    private readonly settings: PageSettings,
    private readonly choices: Choices,
    private readonly read: Reading,
  ) {
    const { declared, chosen, file, hints, top } = read;
    this.properties = matchProperties(declared.plan, chosen.plan, top);
    this.rows = new CorrectedRows(file, hints, { choices, dataLine: (top.above.at(-1)?.line ?? 0) + 1 });
  }

  /** Checks the choices, and reads the top of the file. */
  static async open(
    repository: Repository<ObjectLiteral>,
    settings: PageSettings,
    form: Form,
  ): Promise<Upload> {
    const { importing, reading } = settings;
    const choices = parseChoices(form.choices);
    const declared = mappingOf('ImportController', repository, importing);
    const options = withChoices(importing, declared.plan, choices);
    const chosen = mappingOf('ImportController', repository, options);
    const { sheet = reading.sheet, encoding = reading.encoding } = choices;
    const file = readRows(form.file, { ...reading, sheet, encoding });
    const hints = headerHints(headerPolicy(declared.plan, importing), new Blanks(importing.nullValues));
    const start = new CorrectedRows(file, hints);
    const top = await readTop(start, chosen.plan, options);
    return new Upload(repository, settings, choices, { options, declared, chosen, file, hints, start, top });
  }

  /** Imports the good rows. */
  async import(own: ImportOptions): Promise<ImportSummary> {
    const { top, chosen, file, hints } = this.read;
    // Under the file's own header, the run has a better error.
    const unmatched = (this.choices.mapping ?? !top.header) && unmatchedError(this.properties, top);
    if (unmatched) throw localized(unmatched, this.settings.importing.messages);
    const { maxRows } = this.settings;
    const { maxErrors = Infinity, onWarning = () => {}, ...options } = { ...this.read.options, ...own };
    // How a person types a correction proves nothing about the file's own cells.
    const proved =
      this.choices.corrections?.length &&
      (await settleLocales(chosen.plan, new CorrectedRows(file, hints), options));
    return importRows(this.repository, this.rows, {
      ...options,
      ...(proved && { [settledLocales]: { ...proved, ...options[settledLocales] } }),
      maxErrors,
      onWarning,
      onProgress(progress) {
        if (progress.rows > maxRows) throw sourceError('too-many-rows', { maxRows });
        options.onProgress?.(progress);
      },
    });
  }

  /** Does all that an import would, and rolls back. */
  tryOut(own: ImportOptions): Promise<ImportSummary> {
    return this.import({ ...DRY_RUN, ...own });
  }

  /** What is in the file, and what an import would do. A fault that the person can see on the page is part of the preview. */
  async preview(): Promise<Preview> {
    const { chosen, top, start, options } = this.read;
    const problems = new ProblemReport(chosen.plan);
    const changes = new ChangeReport(chosen);
    const warnings: ConformWarning[] = [];
    let allowance = options.maxErrors ?? Infinity;
    let outcome: Pick<Preview, 'counts' | 'failure'> = {};
    try {
      const summary = await this.tryOut({
        onError(error) {
          problems.add(error);
          if (allowance-- === 0) outcome = { failure: failureOf(error) };
        },
        onChange: (change) => changes.add(change),
        onWarning: (warning) => warnings.push(warning),
      });
      if (!outcome.failure) outcome = { counts: countsOf(summary) };
    } catch (error) {
      if (!isFileError(error) || error.code === 'limit' || error.code === 'mapping') throw error;
      outcome = { failure: failureOf(error) };
    }
    const { found, encodingSample } = this.rows.encodingSample.size > 0 ? this.rows : start;
    return {
      ...fileStartOf(top, this.properties, new Corrections(this.choices)),
      encoding: found?.encoding,
      encodingSample: [...encodingSample].map(shortened),
      ...problems.findings,
      allowed: { ...problems.allowed, ...(await this.namesOf(problems.lookups)) },
      changes: changes.changes,
      removesMissing: typeof options.onMissing === 'string',
      warnings: warnings.map(noticeOf),
      ...outcome,
    };
  }

  /** By column, the names that its relation could have, where they are few enough to be listed whole. */
  private async namesOf(relations: ReadonlyMap<number, string>): Promise<Record<number, string[]>> {
    const { chosen, options } = this.read;
    const names: Record<number, string[]> = {};
    for (const [column, path] of relations) {
      const prefix = `${chosen.children?.field.path}.`;
      const lookup =
        chosen.lookups.find((each) => each.path === path) ??
        chosen.children?.mapping.lookups.find((each) => prefix + each.path === path);
      // A cell of a to-many relation holds a list.
      if (!lookup || lookup.isToMany) continue;
      const offered = await withSession(
        this.repository.manager,
        async (session) => {
          const table = await session.table(lookup.relation.inverseEntityMetadata);
          return new RelatedTable(session, table, lookup, false).offeredNames(LISTED_MEMBERS + 1);
        },
        options.signal,
      );
      const isWhole = offered.length <= LISTED_MEMBERS && offered.every((name) => shortened(name) === name);
      if (offered.length > 0 && isWhole) names[column] = offered;
    }
    return names;
  }
}

/** The counts of a summary, without its errors, whose messages are not for a client. */
export function countsOf({
  read,
  inserted,
  updated,
  unchanged,
  skipped,
  rejected,
  missing = 0,
}: ImportSummary): ImportCounts {
  return { read, inserted, updated, unchanged, skipped, rejected, missing };
}

/** A warning as a client may see it. */
export function noticeOf({ code, reason, line, column }: Notice): Notice {
  return { code, reason, line, column };
}

function failureOf(error: ConformistError & Partial<Notice>): Notice {
  const reason = error instanceof RowError ? error.issues[0].reason : (error.reason ?? error.message);
  return noticeOf({ ...error, code: error.code, reason });
}
