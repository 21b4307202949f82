import { openKindOf } from '../../conform/auto-locale';
import type { Issue, RowError } from '../../errors';
import { columnsOf, type Plan } from '../../plan/plan';
import { publicValue, shortened } from '../../public-data';
import { LISTED_MEMBERS } from '../responses';
import type { DryRunReport, ProblemGroup, Question, ShownRow } from './protocol';
import { BoundedList, shownRow } from './shown-rows';

const FIRST_ROWS = 100;
const MAX_GROUPS = 100;
const MAX_RECORD_LINES = 1000;
/** So that one column of many different faults does not hide the others. */
const MAX_GROUPS_OF_A_KIND = 15;

/** The kinds of issue that one answer settles. */
const QUESTIONS: Partial<Record<string, Question['about']>> = {
  'unclear-decimal-mark': 'decimal-mark',
  'unproved-decimal-mark': 'decimal-mark',
  'doubtful-point': 'decimal-mark',
  'unclear-day-order': 'day-order',
  'short-year': 'century',
};

/** Groups and counts the problems of a dry run, and keeps the first bad rows and the first of each group. */
export class ProblemReport {
  /** By column, the members of its enum. */
  readonly allowed: Record<number, string[]> = {};
  /** By column, the relation whose names were not found. */
  readonly lookups = new Map<number, string>();
  private readonly rows = new BoundedList<ShownRow>();
  private readonly groups = new Map<string, ProblemGroup>();
  private readonly groupsByKind = new Map<string, number>();
  private readonly questions = new Map<string, Question>();
  private unlisted = 0;
  private readonly openPaths: ReadonlySet<string>;

  constructor(plan: Plan) {
    this.openPaths = new Set(columnsOf(plan).flatMap((column) => (openKindOf(column) ? column.path : [])));
  }

  get findings(): Omit<DryRunReport, 'changes'> {
    return {
      badRows: this.rows.items,
      questions: [...this.questions.values()],
      problems: [...this.groups.values()],
      unlistedProblems: this.unlisted,
    };
  }

  add(error: RowError): void {
    // That a total lacks a name or a date says nothing new.
    const totals = new Set(error.issues.flatMap(({ doubt, line }) => (doubt === 'total-row' ? line : [])));
    const issues = error.issues.filter(({ doubt, line }) => doubt === 'total-row' || !totals.has(line));
    const asked = new Set(issues.filter((issue) => this.ask(issue)));
    const firstOfGroups = new Set(
      issues.filter((issue) => !asked.has(issue) && this.count(issue)).map(({ line }) => line),
    );
    const badLines = new Set(issues.map(({ line }) => line));
    for (const { line, cells } of error.rows ?? [error]) {
      const isWanted = firstOfGroups.has(line) || this.rows.items.length < FIRST_ROWS;
      if (!badLines.has(line) || !isWanted || this.rows.isFull) continue;
      const own = issues
        .filter((issue) => issue.line === line)
        .map((issue) => ({
          column: issue.column,
          reason: issue.reason,
          isAsked: asked.has(issue) || undefined,
        }));
      // Leaving out one row of a record would delete its stored child. A total is no child.
      const lines = totals.has(line) ? [] : (error.rows ?? []).map((row) => row.line);
      const recordLines = lines.length > MAX_RECORD_LINES ? [] : lines.length > 1 ? lines : undefined;
      this.rows.add({ ...shownRow(line, cells), recordLines, issues: own });
    }
  }

  /** Counts an issue for the question that would settle it, if there is one. */
  private ask({ kind, property = '', column, value }: Issue): boolean {
    const about = QUESTIONS[kind];
    if (!about || typeof value !== 'string' || (about !== 'century' && !this.openPaths.has(property)))
      return false;
    const key = about === 'century' ? about : property;
    const question = this.questions.get(key) ?? { about, property, column, text: shortened(value), count: 0 };
    this.questions.set(key, question);
    question.count++;
    return true;
  }

  /** Counts an issue for its group, and says whether it has begun one. */
  private count({ kind, reason, line, column, property, allowed, params }: Issue): boolean {
    const key = JSON.stringify([column, reason]);
    const group = this.groups.get(key);
    if (group) {
      group.count++;
      return false;
    }
    const kindKey = `${column} ${kind}`;
    const ofKind = this.groupsByKind.get(kindKey) ?? 0;
    if (this.groups.size >= MAX_GROUPS || ofKind >= MAX_GROUPS_OF_A_KIND) {
      this.unlisted++;
      return false;
    }
    const suggestion = typeof params.suggestion === 'string' ? params.suggestion : undefined;
    this.groupsByKind.set(kindKey, ofKind + 1);
    this.groups.set(key, { kind, reason, count: 1, line, column, suggestion });
    if (column === undefined) return true;
    if (allowed && allowed.length <= LISTED_MEMBERS)
      this.allowed[column] = allowed.map((each) => String(publicValue(each)));
    if (kind === 'not-found' && property) this.lookups.set(column, property);
    return true;
  }
}
