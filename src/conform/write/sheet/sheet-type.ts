import { type SheetColumn, type SheetValue, TEXT_FORMAT } from '../../../rows/sheet-rows';

/** How the values of one column type, in one notation, stand in a sheet. */
export interface SheetType extends SheetColumn {
  /** The true cell that reads back as `value`. Without one, the value is refused or written as text. */
  readonly cellOf?: (value: unknown) => SheetValue | undefined;
  /** Whether a true cell, taken as text, is what the type's writer gives. */
  readonly readsAsWritten?: boolean;
}

export const TEXT_TYPE: SheetType = { format: TEXT_FORMAT, room: 18 };
