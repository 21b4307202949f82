// Writes simd-binary.ts from simd.wat. The bytes are in a module, so that a bundler takes them along.

const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

/** The binary form of simd.wat, in Base64. */
async function assemble() {
  const wabt = await require('wabt')();
  const source = readFileSync(join(__dirname, '../simd.wat'), 'utf8');
  return Buffer.from(wabt.parseWat('simd.wat', source).toBinary({}).buffer).toString('base64');
}

async function main() {
  const comment = '/** simd.wat in Base64. scripts/assemble-simd.js writes this file. */';
  const code = `${comment}\nexport const ASSEMBLED: string =\n  '${await assemble()}';\n`;
  writeFileSync(join(__dirname, '../simd-binary.ts'), code);
}

if (require.main === module) main();
module.exports = { assemble };
