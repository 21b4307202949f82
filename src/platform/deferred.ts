import * as code from '../conform/deferred';
import type { Rows } from '../rows/open-rows';

/** A plain copy, since each name of the compiled module is a getter. */
const DEFERRED = { ...code };

/** The code that a page downloads only with its first file. Node always has it. */
export function deferred(): typeof code | undefined {
  return DEFERRED;
}

/** Makes sure of that code for a run that cannot do without, because of an `option`. It must wait for any promise. */
export const needDeferred: (option: string, rows: Rows) => Promise<void> | undefined = () => undefined;
