import type { ChildrenOptions, ColumnOptions, NestedOptions, RowInfo } from './column-options';
import type { Source } from './sources';

/** A class whose instances are records. */
export type Model<Item = object> = abstract new (...args: never[]) => Item;

/** A preprocessor with its types forgotten. */
export type Step = (value: unknown, context: unknown, row: RowInfo) => unknown;

/** A property that comes from cells. With no sources it takes the next position. */
export interface ColumnDeclaration {
  readonly kind: 'column';
  readonly sources: readonly Source[];
  readonly options: ColumnOptions<unknown, unknown>;
}

/** A property that does not come from cells of its own. */
export interface VirtualDeclaration {
  readonly kind: 'virtual';
  /** It starts as the cells that no other property reads. */
  readonly isRest?: boolean;
}

/** A property that is another model, read from the same row, or a list of children. */
export interface NestedDeclaration {
  readonly kind: 'nested';
  /** Gives the class or the schema. It is called late, since that may be defined further down. */
  readonly target: () => unknown;
  readonly options: NestedOptions & Partial<ChildrenOptions>;
  /** The property is a list, with a model for each row of its record. */
  readonly isChildren?: boolean;
}

/** What a decorator or a key of `defineSchema` says about a property. */
export type Declaration = ColumnDeclaration | VirtualDeclaration | NestedDeclaration;

/** A declaration at its place in a schema. */
export type Field<Kind extends Declaration = Declaration> = Kind & {
  readonly property: string;
  readonly steps: readonly Step[];
  /** A decorator declared it, so the property's own type counts. */
  readonly isDecorated: boolean;
  /** Its position was counted, not given. */
  readonly isImplicit?: boolean;
};

/** What decorators and `defineSchema` both resolve to. It never changes. */
export interface Blueprint {
  /** The class of the records; plain objects have none. */
  readonly model: Model | undefined;
  /** Ancestors' fields first. */
  readonly fields: readonly Field[];
  /** The position that the next implicit column takes. */
  readonly nextPosition: number;
}

/** The key under which a schema keeps its blueprint. */
export const blueprintKey = Symbol('blueprint');

/** How messages name a property: `Transmitter.powerKw`, or `powerKw` if there is no class. */
export function labelOf(model: Model | undefined, property: string): string {
  return model?.name ? `${model.name}.${property}` : property;
}
