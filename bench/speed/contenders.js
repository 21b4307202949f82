// Each contender prepares outside the clock, and gives the function that is timed. That function hands every
// result to `visit`.
const { createReadStream, readFileSync } = require('node:fs');
const { finished } = require('node:stream/promises');
const { library } = require('../library');
const { decoratedClass, emptyClass, handWrittenMapper } = require('./models');

const ours = () => library();
const oursCsv = () => library('csv').CSV;
const papa = () => require('papaparse');
const textOf = ({ path }) => readFileSync(path, 'utf8');
const arraysOf = (set) => papa().parse(textOf(set), { delimiter: ',', skipEmptyLines: true }).data;
/** An empty cell as `null`, which all three writers leave bare. */
const writableArraysOf = (set) => arraysOf(set).map((row) => row.map((cell) => cell || null));

/** A warning would mean that the file is not read as its model intends. */
function optionsOf(set, more) {
  const onWarning = ({ message }) => {
    throw new Error(`${set.name} gives a warning: ${message}`);
  };
  return { ...set.options, ...more, onWarning };
}

const forEachWith = (more) => (set) => {
  const { conform, readRows } = ours();
  const Model = decoratedClass(set.columns);
  return (visit) => conform(Model, readRows(set.path), optionsOf(set, more)).forEach(visit);
};

module.exports = {
  forEach: forEachWith({}),
  strict: forEachWith({ strict: true }),
  auto: forEachWith({ locale: 'auto' }),

  'for await'(set) {
    const { conform, readRows } = ours();
    const Model = decoratedClass(set.columns);
    return async (visit) => {
      for await (const record of conform(Model, readRows(set.path), optionsOf(set))) visit(record);
    };
  },

  uDSV({ path, columns, isPartial }) {
    const { inferSchema, initParser } = require('udsv');
    // It cannot leave columns out, so for a few of them its string arrays with a mapper are its fastest way.
    const map = handWrittenMapper(columns);
    function parserFor(firstChunk) {
      const schema = inferSchema(firstChunk, { encl: '"' });
      for (const { position, property, type } of columns)
        Object.assign(schema.cols[position], { name: property, type: type[0] });
      return initParser(schema);
    }
    return async (visit) => {
      const onData = isPartial ? (row) => void visit(map(row)) : (record) => void visit(record);
      let parser;
      const stream = createReadStream(path, 'utf8').on('data', (chunk) => {
        parser ??= parserFor(chunk);
        parser.chunk(chunk, isPartial ? parser.stringArrs : parser.typedObjs, onData);
      });
      await finished(stream);
      parser.end();
    };
  },

  'csv-parse + class-transformer'({ path, columns }) {
    require('reflect-metadata');
    const { parse } = require('csv-parse');
    const { plainToInstance, Type } = require('class-transformer');
    const Model = emptyClass(columns);
    for (const { property, type } of columns.filter((each) => each.type !== 'string')) {
      Type(() => (type === 'date' ? Date : Number))(Model.prototype, property);
    }
    const names = (header) => header.map((name) => columns.find((each) => each.header === name)?.property);
    const numbers = columns.filter(({ type }) => type === 'number').map(({ property }) => property);
    return (visit) =>
      finished(
        createReadStream(path)
          .pipe(parse({ columns: names }))
          .on('data', (plain) => {
            for (const property of numbers) plain[property] ||= null;
            visit(plainToInstance(Model, plain));
          }),
      );
  },

  'Papa Parse chunks + mapper'({ path, columns, colSep, options }) {
    if (options?.timeZone) process.env.TZ = options.timeZone;
    const map = handWrittenMapper(columns);
    return (visit) =>
      new Promise((complete, error) => {
        let isHeader = true;
        function chunk({ data }) {
          for (let index = isHeader ? 1 : 0; index < data.length; index++) visit(map(data[index]));
          isHeader = false;
        }
        papa().parse(createReadStream(path, 'utf8'), {
          delimiter: colSep,
          skipEmptyLines: true,
          chunk,
          complete,
          error,
        });
      });
  },

  'Papa Parse stream + mapper'({ path, columns }) {
    const map = handWrittenMapper(columns);
    return async (visit) => {
      const rows = papa().parse(papa().NODE_STREAM_INPUT, { delimiter: ',', skipEmptyLines: true });
      let isHeader = true;
      for await (const row of createReadStream(path, 'utf8').pipe(rows)) {
        if (!isHeader) visit(map(row));
        isHeader = false;
      }
    };
  },

  arrays(set) {
    const rows = arraysOf(set);
    const Model = decoratedClass(set.columns);
    return (visit) => ours().conform(Model, rows, optionsOf(set)).forEach(visit);
  },

  'hand-written loop'(set) {
    const rows = arraysOf(set);
    const map = handWrittenMapper(set.columns);
    return (visit) => {
      for (let index = 1; index < rows.length; index++) visit(map(rows[index]));
    };
  },

  'CSV.parse'(set) {
    const text = textOf(set);
    return (visit) => oursCsv().parse(text).forEach(visit);
  },

  'Papa.parse'(set) {
    const text = textOf(set).trimEnd();
    return (visit) => papa().parse(text, { delimiter: ',' }).data.forEach(visit);
  },

  // Each writer's text is encoded, since a string that is still in pieces has not been paid for.
  'CSV.generate'(set) {
    const rows = writableArraysOf(set);
    return (visit) => visit(Buffer.from(oursCsv().generate(rows)));
  },

  'csv-stringify'(set) {
    const rows = writableArraysOf(set);
    return (visit) => visit(Buffer.from(require('csv-stringify/sync').stringify(rows)));
  },

  'Papa.unparse'(set) {
    const rows = writableArraysOf(set);
    return (visit) => visit(Buffer.from(`${papa().unparse(rows, { newline: '\n' })}\n`));
  },
};
