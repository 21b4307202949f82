import type { HeaderRow } from '../table/header-row';

/** A row as its cursor gave it, and the header above it. */
export interface ReadRow {
  readonly cells: readonly unknown[];
  readonly header: HeaderRow | undefined;
}

/** How the rows of a rejects file are written. */
export interface RejectsFormat {
  /** Its notes are for the person with the file, and not for the programmer. */
  readonly showsReasons: boolean;
  /** The cells that read in this format as the row's own did. */
  cellsOf(row: ReadRow): unknown[];
  /** `marked` are the positions of the bad cells. */
  write(
    cells: readonly unknown[],
    notes: readonly string[],
    marked?: ReadonlySet<number | undefined>,
  ): Promise<void> | undefined;
  end(): Promise<void> | undefined;
  destroy?(): void;
}
