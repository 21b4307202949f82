import * as code from '../conform/deferred';
import { provideDeferred } from './deferred.browser';

export function includeDeferred(): void {
  provideDeferred(code);
}
