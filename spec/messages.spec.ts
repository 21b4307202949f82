import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(__dirname, '../src/messages');

// The catalogue is put together by spreading, in which a later entry would replace an earlier one.
it('no two subjects word the same kind of fault', () => {
  const wordings = new Map<string, Set<object>>();
  for (const file of readdirSync(FOLDER)) {
    const catalogues = Object.entries<object>(jest.requireActual(join(FOLDER, file)));
    for (const [, catalogue] of catalogues.filter(([name]) => name.endsWith('_MESSAGES'))) {
      for (const [kind, wording] of Object.entries(catalogue)) {
        wordings.set(kind, (wordings.get(kind) ?? new Set()).add(wording));
      }
    }
  }
  expect(wordings.size).toBeGreaterThan(100);
  expect([...wordings].filter(([, each]) => each.size > 1).map(([kind]) => kind)).toEqual([]);
});
