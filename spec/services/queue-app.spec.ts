import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { compile } from '../support/compiler';
import { ROOT, temporaryProject } from '../support/project';
import { uniqueName } from '../typeorm/support/database';
import { connection } from './queue-support';

describe("the manual's WorkerHost, with its adapter and an S3 server", () => {
  const project = temporaryProject();
  let outcomes;

  beforeAll(async () => {
    for (const name of ['@aws-sdk/client-s3', '@nestjs/bullmq', 's3rver']) {
      const link = join(project.path, 'app/node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(__dirname, 'tools/node_modules', name), link, 'junction');
    }
    const blocks = readFileSync(join(ROOT, 'docs/reference/queue.md'), 'utf8').matchAll(
      /^```\w+ (\S+\.ts)\n([^]*?)^```/gm,
    );
    expect(compile([...blocks].map(([, name, code]) => project.write(`app/${name}`, code)))).toEqual([]);

    const main = project.write('app/main.js', readFileSync(join(__dirname, 'queue-app.js')));
    // The SDK gets none of this machine's settings, and looks for none.
    const none = join(project.path, 'none');
    const env = {
      AWS_CONFIG_FILE: none,
      AWS_SHARED_CREDENTIALS_FILE: none,
      AWS_EC2_METADATA_DISABLED: 'true',
    };
    const settings = JSON.stringify({ connection, prefix: uniqueName() });
    const { stdout } = await promisify(execFile)(process.execPath, [main, settings], {
      env,
      timeout: 150_000,
    });
    outcomes = JSON.parse(stdout);
  }, 300_000);

  const completed = { state: 'completed', written: 999, stored: 999, errors: [{ line: 702 }] };

  it('imports an object', () => expect(outcomes.asShown).toMatchObject({ ...completed, parts: 1 }));

  it('asks for the range of each part, once', () => {
    const { inParts } = outcomes;
    expect(inParts).toMatchObject({ ...completed, parts: 3, readRanges: inParts.ownRanges });
  });

  it('reads a range again whose response was cut off', () => {
    expect(outcomes.cutOff).toMatchObject({ ...completed, parts: 3, readRanges: { length: 4 } });
  });

  it.each([
    ['replaced', /has changed since it was cut/],
    ['deleted', /cannot read "in\/März 2024.csv"/],
  ])('fails every part of an object that was %s', (name, message) => {
    const failures = Array(3).fill({ message: expect.stringMatching(message) });
    expect(outcomes[name]).toMatchObject({ state: 'failed', stored: 0, failures });
  });
});
