import type { ObjectLiteral, Repository } from 'typeorm';
import { checkOptions, type OptionRule, type OptionRules, pickOptions } from '../../check-options';
import { READ_RULES, type ReadOptions } from '../../files/read-options';
import { type Plan, withColumns } from '../../plan/plan';
import type { AsyncSequence } from '../../sequence/async-sequence';
import type { Run } from '../../sequence/run';
import { FlattenStage } from '../../sequence/stages';
import type { Sequence } from '../../sequence/sequence';
import { isRecord } from '../../type-guards';
import type { RowLayout } from '../../write/row-layout';
import { COLUMNS_RULE, layOut, type ToRowsOptions, writtenRows } from '../../write/to-rows';
import type { WrittenCell } from '../../write/writable-cells';
import { readPage } from '../database/pages';
import { withSession } from '../database/session';
import type { KeyValues } from '../entity/keys';
import { checkConditions } from '../entity/lookups';
import type { EntityMapping } from '../entity/mapping';
import { mappingOf } from '../entity/mapping-of';
import { IMPORT_RULES, type ImportOptions } from '../import-options';
import { checkExportable, RecordReader } from './record-reader';

/** The options of `exportRows`. It takes those of an import, and ignores what does not apply. */
export interface ExportOptions<Item extends object = object>
  extends ImportOptions<Item>, ReadOptions, Pick<ToRowsOptions, 'columns'> {
  /** Narrows the rows of the scope, as in `repository.findBy`. */
  where?: object;
}

/** What `where` must be. */
export const WHERE_RULE: OptionRule = [
  'an object of conditions, or an array of such',
  (value) => [value].flat().every(isRecord) && [value].flat().length > 0,
];
const EXPORT_RULES: OptionRules<ExportOptions> = {
  ...IMPORT_RULES,
  ...READ_RULES,
  columns: COLUMNS_RULE,
  where: WHERE_RULE,
};
const PAGE_SIZE = 2000;

/**
 * The inverse of `importRows`: the rows of a table as `toRows` gives them, in the order of the primary key and in flat memory,
 * with relations by name. Importing them with the same options changes nothing.
 *
 * @example
 * await writeRows('products.xlsx', exportRows(products, { scope: { tenantId }, lookup: { category: 'name' } }));
 */
export function exportRows<Entity extends ObjectLiteral, Item extends object = Entity>(
  repository: Repository<Entity>,
  options: ExportOptions<Item> = {},
): AsyncSequence<WrittenCell[]> {
  const { mapping, plan, layout } = exportLayoutOf(repository, options);
  const pages = { [Symbol.asyncIterator]: () => readPages(repository, mapping, plan, options) };

  checkExportable(mapping, plan);
  return writtenRows(
    plan,
    layout,
    pages,
    (run) => new FlattenStage(run, true) as Run<object>,
  ) as AsyncSequence<WrittenCell[]>;
}

/** The header of an export with no rows, which makes a template of a workbook. */
export function templateRows(
  repository: Repository<ObjectLiteral>,
  options: ExportOptions,
): Iterable<WrittenCell[]> {
  const { plan, layout } = exportLayoutOf(repository, options, true);
  return writtenRows(plan, layout, []) as Sequence<WrittenCell[]>;
}

function exportLayoutOf(
  repository: Repository<ObjectLiteral>,
  options: ExportOptions,
  showsHidden = false,
): { mapping: EntityMapping; plan: Plan; layout: RowLayout } {
  checkOptions('exportRows', options, EXPORT_RULES);
  const { locale, columns, where = [], skipFirst } = options;
  for (const conditions of [where].flat()) checkConditions('exportRows', conditions);
  const mapping = mappingOf('exportRows', repository, {
    ...pickOptions(options, [
      'schema',
      'lookup',
      'scope',
      'mapping',
      'timeZone',
      'twoDigitYears',
      'strict',
      'beforeBatch',
    ]),
    locale: locale === 'auto' ? undefined : locale,
    save: repository.metadata.treeType !== undefined || options.save,
  });
  const { plan, layout } = layOut(
    'exportRows',
    columns || showsHidden ? mapping.plan : withoutSecrets(mapping),
    columns,
  );
  if (layout.header || !skipFirst) return { mapping, plan, layout };
  // The import would take the first row for a header.
  const header = new Array<string | null>(layout.width).fill(null);
  for (const [{ path }, indexes] of layout.indexes) for (const index of indexes) header[index] = path;
  return { mapping, plan, layout: { ...layout, header } };
}

/** A column with `select: false` is mostly a secret, and is written only if `columns` names it. */
function withoutSecrets(mapping: EntityMapping): Plan {
  const hidden = new Set(
    [mapping, mapping.children?.mapping ?? mapping].flatMap((each) =>
      each.metadata.columns.flatMap((column) => (column.isSelect ? [] : (each.fieldOf(column)?.path ?? []))),
    ),
  );
  return hidden.size === 0 ? mapping.plan : withColumns(mapping.plan, ({ path }) => !hidden.has(path));
}

/** Each page takes a connection for itself, so that a slow reader holds none. The next is read while one is written. */
async function* readPages(
  repository: Repository<ObjectLiteral>,
  mapping: EntityMapping,
  plan: Plan,
  { where, signal }: ExportOptions,
): AsyncGenerator<object[]> {
  const read = (after: KeyValues | undefined): Promise<{ records: object[]; next: KeyValues | undefined }> =>
    withSession(
      repository.manager,
      async (session) => {
        const reader = await RecordReader.open(session, mapping, plan);
        const { rows, next } = await readPage(
          reader.target,
          { scope: mapping.scope, where, selections: reader.selections, size: PAGE_SIZE },
          after,
        );
        return { records: await reader.recordsOf(rows), next };
      },
      signal,
    );
  let coming: ReturnType<typeof read> | undefined = read(undefined);
  try {
    while (coming) {
      const { records, next }: Awaited<ReturnType<typeof read>> = await coming;
      coming = next && read(next);
      // Its failure is thrown when its turn comes.
      coming?.catch(() => {});
      yield records;
    }
  } finally {
    await coming?.catch(() => {});
  }
}
