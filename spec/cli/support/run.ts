import { Readable, Writable } from 'node:stream';
import * as XLSX from '@e965/xlsx';
import { runCommand } from '../../../src/cli/run-command';

/** A stream that keeps what it is given. */
export function collector(traits = {}) {
  const stream = Object.assign(
    new Writable({
      write(chunk, _, done) {
        stream.text += chunk;
        done();
      },
    }),
    { text: '', ...traits },
  );
  return stream;
}

/** Runs the command in this process, with `input` as its standard input. */
export async function run(args: string[], input: string | Buffer = '') {
  const [stdout, stderr] = [collector(), collector()];
  const code = await runCommand(args, { stdin: Readable.from([Buffer.from(input)]), stdout, stderr });
  return { code, stdout: stdout.text, stderr: stderr.text };
}

/** CSV with every cell in quotes. */
export function csv(rows: string[][]) {
  return rows.map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(',')).join('\n');
}

/** An xlsx file with a sheet for each key. */
export function workbook(sheets: Record<string, unknown[][]>): Buffer {
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
  }
  return XLSX.write(book, { type: 'buffer', bookType: 'xlsx' });
}

/** Characters that a terminal obeys, the line feed aside. */
export const UNSAFE = /[^\P{Cc}\n]|[\u2028-\u202e\u2066-\u2069]/u;
