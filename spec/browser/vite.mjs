// Serves the folder that it runs in, built or from the dev server, and prints the address.
import { readdirSync } from 'node:fs';
import { build, createServer, preview } from 'vite';

const input = readdirSync('.').filter((name) => name.endsWith('.html'));
const config = {
  logLevel: 'warn',
  server: { host: '127.0.0.1', port: 0 },
  preview: { host: '127.0.0.1', port: 0 },
};

let server;
if (process.argv[2] === 'build') {
  // Pages that are built together share chunks, and each would be weighed with the code of the others.
  for (const page of input)
    await build({ ...config, build: { emptyOutDir: false, rolldownOptions: { input: page } } });
  server = await preview(config);
} else {
  server = await (await createServer(config)).listen();
}
console.log(server.resolvedUrls.local[0]);
