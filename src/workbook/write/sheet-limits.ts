import { SourceError } from '../../errors';
import { escapeControlCodes } from './escape-xml';

export const [MOST_ROWS, MOST_COLUMNS] = [1_048_576, 16_384];
const LONGEST_TEXT = 32_767;
const ESCAPE_LENGTH = '_x0000_'.length;

/** Throws unless a sheet has this row, with so many cells. */
export function checkRowFits(line: number, width: number): void {
  if (line > MOST_ROWS) throw tooLarge(`${MOST_ROWS} rows`, line);
  if (width > MOST_COLUMNS) throw tooLarge(`${MOST_COLUMNS} columns`, line);
}

/** Throws unless a cell holds this text. Escapes count, since some readers cut the text before they undo them. */
export function checkTextFits(text: string, line: number): void {
  if (text.length * ESCAPE_LENGTH > LONGEST_TEXT && escapeControlCodes(text).length > LONGEST_TEXT) {
    throw tooLarge(
      `${LONGEST_TEXT} characters in a cell, where a control code counts as ${ESCAPE_LENGTH}`,
      line,
    );
  }
}

function tooLarge(limit: string, line: number): SourceError {
  return new SourceError('limit', `an xlsx sheet holds at most ${limit}; write CSV instead`, { line });
}
