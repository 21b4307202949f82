import { HeaderError, SourceError } from '../errors';
import type { SourceErrorCode } from '../messages/wording';

/** What the process exits with. */
export const EXIT = { clean: 0, badData: 1, wrongCall: 2 } as const;

/** These say nothing about the file's content. */
const FAULTS_OF_THE_CALL: readonly SourceErrorCode[] = ['io', 'sheet', 'dependency'];

/** The exit code for what stopped a command. */
export function exitCodeOf(error: unknown): number {
  const isBadData =
    (error instanceof HeaderError && error.code !== 'mapping') ||
    (error instanceof SourceError && !FAULTS_OF_THE_CALL.includes(error.code));
  return isBadData ? EXIT.badData : EXIT.wrongCall;
}
