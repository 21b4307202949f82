const { runInThisContext } = require('node:vm');

const DESIGN_TYPES = { string: String, number: Number, date: Date };

/** A class with a field for each column, as TypeScript emits it for ES2022. */
function emptyClass(columns) {
  return runInThisContext(`(class Model { ${columns.map(({ property }) => `${property};`).join(' ')} })`);
}

/** The same with `@Column(header)` on each field, and no options. */
function decoratedClass(columns, sourceOf = ({ header }) => header) {
  const { Column } = require('../../dist');
  const Model = emptyClass(columns);
  for (const column of columns) {
    Reflect.defineMetadata('design:type', DESIGN_TYPES[column.type], Model.prototype, column.property);
    Column(sourceOf(column))(Model.prototype, column.property);
  }
  return Model;
}

/** The function that a person would write to make an instance of an array of cells. It checks nothing. */
function handWrittenMapper(columns) {
  const lines = columns.map(({ property, position, type }) => {
    const cell = `row[${position}]`;
    const value = { string: cell, number: `Number(${cell})`, date: `new Date(${cell})` }[type];
    return `record.${property} = ${cell} === '' ? null : ${value};`;
  });
  const link = runInThisContext(
    `(Model) => (row) => { const record = new Model(); ${lines.join(' ')} return record; }`,
  );
  return link(emptyClass(columns));
}

/** Runs ten other models over every kind of source, so that shared code is no longer tuned to one. */
async function runOtherModels(path) {
  const { readFileSync } = require('node:fs');
  const { column, conform, defineSchema, parseRows, readRows } = require('../../dist');
  const text = readFileSync(path, 'utf8')
    .slice(0, 500_000)
    .replace(/[^\n]*$/, '');
  const arrays = [...parseRows(text)];
  for (let number = 0; number < 10; number++) {
    const types = ['string', 'number', 'date'].slice(0, 1 + (number % 3));
    const columns = types.map((type, at) => ({
      type,
      property: `m${number}_${at}`,
      position: [number, 12, 3][at],
    }));
    const base = decoratedClass(columns, ({ position }) => position);
    const model =
      number < 7 ? base : defineSchema(base, { extra: column(0, 1, { preprocess: (parts) => parts[1] }) });
    const options = { skipFirst: true, nullValues: number % 2 ? ['None'] : undefined };
    conform(model, arrays, options).toArray();
    conform(model, parseRows(`é${text}山`), options)
      .map((record) => record)
      .collect();
    await conform(model, readRows(Buffer.from(text)), options).forEach(() => number);
    for await (const batch of conform(model, readRows(Buffer.from(text)), options).batch(50)) batch.pop();
  }
}

module.exports = { decoratedClass, emptyClass, handWrittenMapper, runOtherModels };
