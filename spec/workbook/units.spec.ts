import { parseRows } from 'conformist-ts';
import type { SheetCell } from '../../src/convert/sheet-cell';
import type { Cursor } from '../../src/rows/cursor';
import { type CursorSource, openCursors, plainRequest } from '../../src/rows/source';
import { odsParts, written, zip } from './build-workbook';

function firstCell(bytes: Buffer) {
  for (const cursor of (parseRows(bytes) as unknown as CursorSource)[openCursors](
    plainRequest(),
  ) as Iterable<Cursor>) {
    if (cursor.advance()) return cursor.cell(0) as SheetCell;
  }
  throw new Error('it has no row');
}

describe.each(['xlsx', 'xlsb', 'biff8'] as const)('the unit of a number in %s', (type) => {
  it.each([
    [0.19, '0%', '%'],
    [19, '0"%"', undefined],
    [5, '"$"#,##0.00', '$'],
    [5, '"R$" 0.00', 'R$'],
    [5, '#,##0.00\\ [$€-407]', '€'],
    [5, '[$CHF]\\ 0', 'CHF'],
    [5, '0.00 "EUR"', 'EUR'],
    [5, '0.00\\ "zł"', 'zł'],
    [5, '[$-409]0.00', undefined],
    [5, '0.00\\ _€', undefined],
    [5, '0 "PCS"', undefined],
    [5, '""0.00" Cr"', 'Cr'],
    [-5, '"₹"0.00" Dr";\\-"₹"0.00" Dr"', 'Dr'],
    [5, '0.00" Dr";0.00" Cr"', undefined],
    [-5, '"£"0.00" Dr";"£"0.00" Cr"', '£'],
  ])('%p formatted %s is %p', (v, z, unit) => {
    expect(firstCell(written(type, { Stock: [[{ t: 'n', v, z }]] }))).toMatchObject({ value: v, unit });
  });

  it.each([
    ['0%', 0],
    ['0.00%', 2],
    ['0.000%', 3],
  ])('%s has %i places', (z, places) => {
    expect(firstCell(written(type, { Stock: [[{ t: 'n', v: 0.19, z }]] }))).toMatchObject({
      text: '0.19',
      places,
    });
  });
});

describe('the unit of a number in ods', () => {
  const side = (name: string, text: string, more = '') =>
    `<number:number-style style:name="${name}"><number:number/><number:text> ${text}</number:text>${more}</number:number-style>
     <style:style style:name="${name}-cell" style:data-style-name="${name}"/>`;
  const styles = `<styles>${side('debit', 'Dr')}${side('signed', 'Cr', '<style:map style:apply-style-name="debit"/>')}</styles>`;

  it.each([
    ['percentage', '', '500%', '%'],
    ['currency', '', '5,00 €', '€'],
    ['float', '', '5', undefined],
    ['float', 'debit-cell', '5 Dr', 'Dr'],
    ['float', 'signed-cell', '5 Dr', undefined],
  ])('of the type %s, styled %j and shown as %s, is %p', (type, style, shown, unit) => {
    const rows = `<table:table-column table:default-cell-style-name="${style}"/><table:table-row>
      <table:table-cell office:value-type="${type}" office:value="5"><text:p>${shown}</text:p></table:table-cell></table:table-row>`;
    expect(firstCell(zip({ ...odsParts(rows), 'styles.xml': styles })).unit).toBe(unit);
  });
});
