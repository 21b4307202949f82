import type { SheetLayout, SheetValue } from './sheet-values';
import { columnLetters, MAX_SHEET_ROWS } from './sheet-xml';
import { escapeXml } from './xml-bytes';

const MAX_INLINE_LIST_LENGTH = 255;
// An inline list has no way to escape a separator, and its entries are read as if they were typed.
const PLAIN_WORDS = /^(?!(?:true|false)$)(?!.*_x)\p{L}[\p{L}\p{M}\d _.()&/-]*(?<! )$/iu;

/** The drop-down lists of a workbook. A list that cannot be written inline gets a column of a hidden sheet. */
export class DropDowns {
  private listSheet = 'Lists';
  private readonly lists: (readonly SheetValue[])[] = [];

  constructor(sheetNames: readonly string[]) {
    const taken = sheetNames.map((name) => name.toLowerCase());
    for (let count = 1; taken.includes(this.listSheet.toLowerCase()); count++)
      this.listSheet = `Choices${count > 1 ? `_${count}` : ''}`;
  }

  /** The name of the hidden sheet, if one is needed. */
  get hiddenSheet(): string | undefined {
    return this.lists.length > 0 ? this.listSheet : undefined;
  }

  /** Takes in the lists of a sheet, and gives its `<dataValidations>` element, or nothing. */
  add({ columns, headerLine }: SheetLayout): string {
    const rules = columns.flatMap(({ choices = [] }, index) => {
      if (choices.length === 0) return [];
      const letters = columnLetters(index);
      return (
        `<dataValidation type="list" allowBlank="1" showErrorMessage="1" sqref="${letters}${headerLine + 1}:${letters}${MAX_SHEET_ROWS}">` +
        `<formula1>${escapeXml(inlineList(choices) ?? this.addList(choices))}</formula1></dataValidation>`
      );
    });
    return rules.length === 0
      ? ''
      : `<dataValidations count="${rules.length}">${rules.join('')}</dataValidations>`;
  }

  *hiddenRows(): Generator<SheetValue[]> {
    for (let row = 0; this.lists.some((list) => row < list.length); row++)
      yield this.lists.map((list) => list[row] ?? null);
  }

  private addList(choices: readonly SheetValue[]): string {
    const letters = columnLetters(this.lists.push(choices) - 1);
    return `${this.listSheet}!$${letters}$1:$${letters}$${choices.length}`;
  }
}

function inlineList(choices: readonly SheetValue[]): string | undefined {
  if (!choices.every(isPlain)) return undefined;
  const list = choices.join(',');
  return list.length <= MAX_INLINE_LIST_LENGTH ? `"${list}"` : undefined;
}

function isPlain(choice: SheetValue): choice is string | number {
  return typeof choice === 'string' ? PLAIN_WORDS.test(choice) : choice === ((choice as number) | 0);
}
