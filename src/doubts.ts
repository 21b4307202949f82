/** A reading that is probably right for some files and wrong for others. */
export interface Doubt {
  readonly code: string;
}
