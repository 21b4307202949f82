const { runInThisContext } = require('node:vm');
const { library } = require('../library');

const DESIGN_TYPES = { string: String, number: Number, date: Date, boolean: Boolean };

/** A class with a field for each column, as TypeScript emits it for ES2022. */
function emptyClass(columns) {
  return runInThisContext(`(class Model { ${columns.map(({ property }) => `${property};`).join(' ')} })`);
}

/** The same with `@Column` on each field. Any cell may be blank. */
function decoratedClass(columns, sourcesOf = ({ header }) => header.split(',')) {
  const { Column, Preprocess } = library();
  const Model = emptyClass(columns);
  for (const column of columns) {
    const { type, property, preprocess, options } = column;
    Reflect.defineMetadata('design:type', DESIGN_TYPES[type], Model.prototype, property);
    if (preprocess) Preprocess(preprocess)(Model.prototype, property);
    Column(...sourcesOf(column), { required: false, ...options })(Model.prototype, property);
  }
  return Model;
}

/** The function that a person would write to make an instance of an array of cells. It checks nothing. */
function handWrittenMapper(columns) {
  const lines = columns.map(({ property, position, header, type, byHand }, index) => {
    const cell = `row[${position}]`;
    const joined = header
      .split(',')
      .map((_, offset) => `row[${position + offset}]`)
      .join(` + ' ' + `);
    const value = byHand
      ? `byHand${index}(${cell})`
      : { string: joined, number: `Number(${cell})`, date: `new Date(${cell})` }[type];
    return `record.${property} = ${cell} === '' ? null : ${value};`;
  });
  const names = columns.map((_, index) => `byHand${index}`);
  const link = runInThisContext(
    `(Model, ${names.join()}) => (row) => { const record = new Model(); ${lines.join(' ')} return record; }`,
  );
  return link(emptyClass(columns), ...columns.map(({ byHand }) => byHand));
}

/** Runs ten other models over every kind of source, so that shared code is no longer tuned to one. */
async function runOtherModels(path) {
  const { readFileSync } = require('node:fs');
  const { column, conform, defineSchema, parseRows, readRows } = library();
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
    const base = decoratedClass(columns, ({ position }) => [position]);
    const model =
      number < 7 ? base : defineSchema(base, { extra: column(0, 1, { preprocess: (parts) => parts[1] }) });
    const options = { skipFirst: true, nullValues: number % 2 ? ['None'] : undefined };
    conform(model, arrays, options).toArray();
    conform(model, parseRows(text.replace(/ /g, '山')), options)
      .map((record) => record)
      .collect();
    await conform(model, readRows(Buffer.from(text)), options).forEach(() => number);
    for await (const batch of conform(model, readRows(Buffer.from(text)), options).batch(50)) batch.pop();
  }
}

module.exports = { decoratedClass, emptyClass, handWrittenMapper, runOtherModels };
