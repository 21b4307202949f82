import { ConformistError } from '../errors';

/** The command was called wrongly. */
export class UsageError extends ConformistError {
  override readonly name: string = 'UsageError';

  constructor(message: string, options?: { cause?: unknown }) {
    super('usage', message, options);
  }
}
