// Writes assembled.ts from list-records.wat. The bytes stand in a module, so that a bundler takes them along.

const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

/** The binary form of list-records.wat, in Base64. */
async function assemble() {
  const wabt = await require('wabt')();
  const source = readFileSync(join(__dirname, 'list-records.wat'), 'utf8');
  return Buffer.from(wabt.parseWat('list-records.wat', source).toBinary({}).buffer).toString('base64');
}

async function main() {
  const comment = '/** list-records.wat in Base64. assemble.js writes this file. */';
  const code = `${comment}\nexport const ASSEMBLED: string =\n  '${await assemble()}';\n`;
  writeFileSync(join(__dirname, 'assembled.ts'), code);
}

if (require.main === module) main();
module.exports = { assemble };
