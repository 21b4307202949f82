const { join, resolve } = require('node:path');

/** Loads an entry point of the build that is measured: this one, or that of the package in the folder `BUILD`. */
exports.library = (entry = '') =>
  require(join(resolve(process.env.BUILD ?? join(__dirname, '..')), 'dist', entry));
