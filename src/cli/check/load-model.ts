import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, printable, shown } from '../../printable';
import type { SchemaLike } from '../../schema/record-types';
import { blueprintOf } from '../../schema/resolve-schema';
import { UsageError } from '../usage-error';
import { isTypeScript, loadTypeScript } from './load-typescript';

type Exports = Record<string, unknown>;

/** Loads the class or schema that `PATH#EXPORT` names. Without a name: the default export, or the only model. */
export async function loadModel(reference: string): Promise<SchemaLike> {
  const { path, name } = locate(reference);
  const exported = exportsOf(await load(path));
  const models = Object.keys(exported).filter((key) => isModel(exported[key]));
  const isOnlyOne = new Set(models.map((key) => exported[key])).size === 1;
  const chosen = name ?? (models.includes('default') ? 'default' : isOnlyOne ? models[0] : undefined);
  if (chosen !== undefined && models.includes(chosen)) return exported[chosen] as SchemaLike;

  const file = `"${printable(path, 200)}"`;
  const list = models.map(shown).join(', ');
  if (models.length === 0 && usesAnotherCopy(path)) {
    throw new UsageError(
      `${file} uses another copy of conformist-ts; run its own command, with npx conformist`,
    );
  }
  if (name === undefined && models.length > 0) {
    throw new UsageError(`${file} exports several models, ${list}; name one, as in --model PATH#EXPORT`);
  }
  const wanted = name === undefined ? 'no model' : `no model named ${shown(name)}`;
  const advice = list
    ? `it exports ${list}`
    : 'a model is a class with the @Column of conformist-ts, or the result of defineSchema()';
  throw new UsageError(`${file} exports ${wanted}; ${advice}`);
}

/** A `#` may also be part of the path. */
function locate(reference: string): { path: string; name?: string } {
  const [, before = reference, name] = /^(.*)#([^#/\\]*)$/s.exec(reference) ?? [];
  const whole = modulePath(resolve(reference));
  const path = whole ?? modulePath(resolve(before));
  if (path) return { path, name: whole ? undefined : name || undefined };
  throw new UsageError(`cannot load the model "${printable(before, 200)}": there is no such file`);
}

function modulePath(specifier: string, from = __filename): string | undefined {
  try {
    return createRequire(from).resolve(specifier);
  } catch {
    return undefined;
  }
}

async function load(path: string): Promise<Exports> {
  try {
    // Node itself may know TypeScript, through a loader such as tsx.
    return (await import(pathToFileURL(path).href).catch((error: unknown) => {
      if (!isTypeScript(path)) throw error;
      return { default: loadTypeScript(path) };
    })) as Exports;
  } catch (cause) {
    const reason = messageOf(cause).split('\\nRequire stack:')[0];
    throw new UsageError(`cannot load the model "${printable(path, 200)}": ${reason}`, { cause });
  }
}

/** `import()` gives CommonJS's exports as the default export, and finds only some of their names. */
function exportsOf(namespace: Exports): Exports {
  const common = namespace.default;
  const hasKeys = (typeof common === 'object' && common !== null) || typeof common === 'function';
  const exported = { ...namespace, ...(hasKeys && !isSchema(common) ? common : {}) };
  delete exported['module.exports'];
  // `module.exports = Strike` goes by its own name too.
  if (typeof common === 'function' && common.name) exported[common.name] ??= common;
  return exported;
}

function isSchema(value: unknown): boolean {
  return typeof value === 'object' && isModel(value);
}

/** A class whose declaration is faulty counts, so that the user hears of the fault. */
function isModel(value: unknown): boolean {
  try {
    return blueprintOf('--model', value).fields.length > 0;
  } catch {
    return typeof value === 'function' && value.prototype !== undefined;
  }
}

/** Each copy knows only the models that were declared through it. */
function usesAnotherCopy(path: string): boolean {
  const theirs = modulePath('conformist-ts/package.json', path);
  return theirs !== undefined && theirs !== resolve(__dirname, '..', '..', '..', 'package.json');
}
