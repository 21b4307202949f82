import { SchemaError } from '../../errors';
import { nearestName } from '../../nearest-name';
import { shown } from '../../printable';
import type { FieldInfo } from '../options';

type Step = (value: unknown, info: FieldInfo) => unknown;

/** Converters in the order in which they run. Names are looked up when they are added, so a wrong one fails at once. */
export class ConverterChain {
  /** Each step as it was given: by its name or as a function. */
  readonly labels: unknown[] = [];
  private readonly steps: Step[] = [];

  constructor(
    private readonly owner: string,
    private readonly kind: string,
    private readonly registry: Readonly<Record<string, unknown>>,
    converters: unknown,
  ) {
    this.add(converters);
  }

  get isEmpty(): boolean {
    return this.steps.length === 0;
  }

  /** Adds a function, a name or a nested list; nothing, if any part of it is wrong. */
  add(converters: unknown): void {
    for (const [label, step] of this.flatten(converters, [])) {
      this.labels.push(label);
      this.steps.push(step);
    }
  }

  /** Runs the steps until one gives something other than a string. */
  run(value: unknown, info: FieldInfo): unknown {
    for (const step of this.steps) {
      value = step(value, info);
      if (typeof value !== 'string') break;
    }
    return value;
  }

  private flatten(item: unknown, parents: unknown[]): [label: unknown, step: Step][] {
    const { owner, kind } = this;
    if (parents.includes(item)) throw new SchemaError(`${owner}: the ${kind} ${shown(item)} includes itself`);
    const parent = parents.at(-1);
    if (typeof item === 'function') return [[typeof parent === 'string' ? parent : item, item as Step]];
    if (Array.isArray(item)) return item.flatMap((each) => this.flatten(each, [...parents, item]));
    if (typeof item === 'string' && Object.hasOwn(this.registry, item)) {
      return this.flatten(this.registry[item], [...parents, item]);
    }
    const nearest = typeof item === 'string' ? nearestName(item, Object.keys(this.registry)) : undefined;
    const hint = nearest === undefined ? '' : `; did you mean "${nearest}"?`;
    throw new SchemaError(`${owner}: unknown ${kind} ${shown(item)}${hint}`);
  }
}
