const { join, sep } = require('node:path');
const { TsJestTransformer } = require('ts-jest');

const ROOT = join(__dirname, '..', '..');

/** ts-jest keeps one compiler for each of jest's configs, so the second compiler needs a config of its own. */
function compiler(tsconfig) {
  const transformer = new TsJestTransformer({ tsconfig: join(ROOT, tsconfig) });
  let config;
  return (method, text, path, options) => {
    config ??= { ...options.config, globals: { ...options.config.globals, tsconfig } };
    return transformer[method](text, path, { ...options, config });
  };
}

/** Compiles the source as it ships, and the specs as a user's project would be, with class fields that are defined. */
exports.createTransformer = () => {
  const [source, specs] = ['tsconfig.json', 'spec/tsconfig.json'].map(compiler);
  const call = (method) => (text, path, options) =>
    (path.startsWith(join(ROOT, 'src') + sep) ? source : specs)(method, text, path, options);
  return { process: call('process'), getCacheKey: call('getCacheKey') };
};
