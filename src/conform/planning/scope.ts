import type { Blueprint } from '../../schema/blueprint';
import type { PropertyTypes } from '../../schema/property-types';
import type { ConformOptions } from '../conform-options';
import type { SettledLocales } from '../plan';
import type { settledLocales } from './column-codec';
import type { Mapping } from './mapping';

/** The options of a call that shape its plan. */
export type PlanOptions = Pick<
  ConformOptions,
  'locale' | 'timeZone' | 'allowMissing' | 'create' | 'strict' | 'mapping'
> & { [settledLocales]?: SettledLocales };

/** What planning a field needs to know of the call, of its model, and of where that is nested. */
export interface Scope {
  readonly root: Blueprint;
  readonly options: PlanOptions;
  readonly mapping: Mapping;
  readonly isOptional: (path: string) => boolean;
  readonly types: PropertyTypes;
  readonly parentPath: string;
  readonly prefix: string;
  readonly offset: number;
}
