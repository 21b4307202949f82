import { join } from 'node:path';
import { compile } from '../support/compiler';
import { node, ROOT, temporaryProject } from '../support/project';

describe('the transmitters example', () => {
  const project = temporaryProject();
  const run = (...paths: string[]) => node([join(project.path, 'main.js'), ...paths]);
  beforeAll(() => {
    const rootDir = join(ROOT, 'examples/transmitters');
    expect(compile([join(rootDir, 'main.ts')], { rootDir, outDir: project.path })).toEqual([]);
  });

  it('saves both samples with coordinates in decimal degrees', async () => {
    const { stdout } = await run();
    expect(stdout).toMatch(/'ACMA'.*'XTB6'.*'Summit Mast, MOUNT WELLINGTON'.*-42\.8975 .*147\.236111/);
    expect(stdout).toMatch(/'FCC'.*'KXAA-LD'.*'TUCSON, AZ'.* 32\.248889.*-111\.116389/);
    expect(stdout).toContain('Saved 5 transmitters.');
  });

  it('takes two paths, and names the line of a bad coordinate', async () => {
    const acma = project.write('acma.csv', `\nx,XAA1${','.repeat(10)}Hill,,,,95 00 00S,150 00 00E\n`);
    await expect(run(acma, 'examples/transmitters/fcc-sample.txt')).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^line 2, column 15 \(Transmitter\.latitude\).*out of range\n$/),
    });
  });
});
