import type { ObjectLiteral } from 'typeorm';
import { columnsOf, parentOf } from '../../plan/plan';
import { isDate } from '../../type-guards';
import type { EntityMapping } from '../../typeorm/entity/mapping';
import type { ImportChange } from '../../typeorm/import-options';
import { shortened } from '../../public-data';
import type { ShownChange } from './protocol';
import { BoundedList } from './shown-rows';

const LISTED: Record<ShownChange['kind'], number> = { insert: 10, update: 50, missing: 50 };
const LISTED_CHILDREN = 20;
const KEY_COLUMNS = 2;
const HIDDEN = '•••';

/**
 * Keeps the first changes of each kind, as text. It shows only what the model reads from a file: a virtual, a listener or a
 * column with `select: false` may hold a secret.
 */
export class ChangeReport {
  private readonly lists = {
    update: new BoundedList<ShownChange>(),
    missing: new BoundedList<ShownChange>(),
    insert: new BoundedList<ShownChange>(),
  };
  private readonly paths: string[];
  private readonly keyPaths: string[];

  constructor(private readonly mapping: EntityMapping) {
    this.paths = pathsOf(mapping);
    const keys = mapping.keyFields.map(({ path }) => path).filter((path) => this.paths.includes(path));
    this.keyPaths = keys.length > 0 ? keys : this.paths.slice(0, KEY_COLUMNS);
  }

  get changes(): ShownChange[] {
    return Object.values(this.lists).flatMap(({ items }) => items);
  }

  add({ kind, line, record, changes }: ImportChange): void {
    const { mapping } = this;
    const list = this.lists[kind];
    if (list.items.length >= LISTED[kind]) return;
    const others = this.paths.filter((path) => !this.keyPaths.includes(path));
    // A missing row has only its stored values to show what it is.
    const described =
      kind === 'missing'
        ? Object.fromEntries(others.map((path) => [path, { from: valueAt(record, path), to: undefined }]))
        : changes;
    const values = others.flatMap((property) => {
      const { from, to } = described[property] ?? {};
      if (from === undefined && to === undefined) return [];
      return { property, from: textOf(mapping, property, from), to: textOf(mapping, property, to) };
    });
    const { children } = mapping;
    const ofChildren = children && changes[children.field.path];
    if (ofChildren) {
      const [from, to] = [ofChildren.from, ofChildren.to].map((each) => childrenText(children.mapping, each));
      values.push({ property: children.field.path, from, to });
    }
    const key = this.keyPaths
      .flatMap((path) => textOf(mapping, path, valueAt(record, path)) ?? [])
      .join(' · ');
    list.add({ kind, line, key, values });
  }
}

/** The properties that a mapping reads from cells. */
function pathsOf({ fields, plan }: EntityMapping): string[] {
  const own = new Set(columnsOf(parentOf(plan)).map(({ path }) => path));
  return [...fields].flatMap(([path, field]) => (own.has(field.path) ? path : []));
}

function valueAt(record: object, path: string): unknown {
  return path
    .split('.')
    .reduce<unknown>((owner, name) => (owner as ObjectLiteral | undefined)?.[name], record);
}

function childrenText(mapping: EntityMapping, children: unknown): string | undefined {
  if (!Array.isArray(children)) return undefined;
  const paths = pathsOf(mapping);
  const lines = (children as ObjectLiteral[])
    .slice(0, LISTED_CHILDREN)
    .map((child) => paths.flatMap((path) => textOf(mapping, path, child[path]) || []).join(' · '));
  return [
    ...lines.map(shortened),
    ...(children.length > LISTED_CHILDREN ? [`… (${children.length})`] : []),
  ].join('\n');
}

function textOf(mapping: EntityMapping, path: string, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (mapping.metadata.findColumnWithPropertyPath(path)?.isSelect === false) return HIDDEN;
  const lookup = mapping.lookups.find((each) => each.path === path);
  const isRelation = mapping.metadata.findRelationWithPropertyPath(path) !== undefined;
  const plain = (each: unknown): string => {
    if (isDate(each)) return (each.toJSON() ?? '').replace(/T00:00:00\.000Z$|\.000(?=Z)/, '');
    if (typeof each !== 'object' || each === null) return String((each as string | null | undefined) ?? '');
    if (isRelation) return plain(lookup?.by.getEntityValue(each));
    return JSON.stringify(each, (_, inner: unknown) => (typeof inner === 'bigint' ? String(inner) : inner));
  };
  return shortened([value].flat().map(plain).join(', '));
}
