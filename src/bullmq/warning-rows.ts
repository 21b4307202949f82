import type { ConformWarning } from '../doubts';
import type { ImportPart } from './import-part';

// The ledger has no column for warnings, and one would need a migration. So each is a row of its own, with a negative
// `part`, no counts, and its JSON in `failure`. The first release passes over such a row.

const MOST_CHARACTERS = 2000;

/** A warning as the ledger keeps it. */
export type ImportWarning = Pick<
  ConformWarning,
  'code' | 'message' | 'reason' | 'line' | 'column' | 'header' | 'property'
>;

/** What the ledger's rows for the warnings of a part hold. */
export function warningRows(
  { part, parts }: Pick<ImportPart, 'part' | 'parts'>,
  warnings: readonly ImportWarning[],
): Pick<ImportPart, 'part' | 'failure'>[] {
  return distinct(warnings).map((warning, index) => ({
    part: -1 - (index * parts + part),
    failure: jsonOf(warning, MOST_CHARACTERS),
  }));
}

/** The warnings in the ledger's rows of an import: the file's first for each code and column. */
export function warningsOf(ledger: readonly ImportPart[]): ImportWarning[] {
  const owner = ({ part, parts }: ImportPart): number => (-1 - part) % parts;
  const rows = ledger.filter(({ part }) => part < 0).sort((a, b) => owner(a) - owner(b) || b.part - a.part);
  return distinct(rows.map(({ failure }) => JSON.parse(failure!) as ImportWarning));
}

function distinct(warnings: readonly ImportWarning[]): ImportWarning[] {
  const seen = new Set<string>();
  return warnings.filter(({ code, line, property = '', message }) => {
    // Only its words tell what a doubt about the schema or a header is about.
    const key = `${code} ${line === undefined || code === 'near-header' ? message : property}`;
    return !seen.has(key) && seen.add(key);
  });
}

function jsonOf(warning: ImportWarning, textLength: number): string {
  const { code, message, reason, line, column, header, property } = warning;
  const json = JSON.stringify(
    { code, message, reason, line, column, header, property },
    (_, value: unknown) => (typeof value === 'string' ? value.slice(0, textLength) : value),
  );
  return json.length <= MOST_CHARACTERS ? json : jsonOf(warning, textLength >> 1);
}
