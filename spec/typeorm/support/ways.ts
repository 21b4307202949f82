import type { Database } from './database';

/** The ways in which an import can write. They must differ only in speed. */
export const WAYS = ['statements', 'listeners', 'save', 'an untested driver'] as const;

/** Makes the specs around it write in one way, and gives the options for that. */
export function useWay({ source }: Database, way: (typeof WAYS)[number]) {
  const subscriber = { beforeInsert() {}, afterUpdate() {} };
  const { type } = source.options;
  beforeEach(() => {
    if (way === 'listeners') source.subscribers.push(subscriber);
    // The driver keeps its own options, so TypeORM works as before.
    if (way === 'an untested driver')
      Object.assign(source, { options: { ...source.options, type: 'other' } });
  });
  afterEach(() => {
    if (way === 'listeners') source.subscribers.pop();
    Object.assign(source, { options: { ...source.options, type } });
  });
  return { save: way === 'save' };
}

/** The statements that work sends, apart from those that open and close transactions. */
export async function statementsOf({ source }: Database, work: () => Promise<unknown>) {
  const log = jest.spyOn(source.logger, 'logQuery');
  try {
    await work();
    return log.mock.calls
      .map(([sql]) => sql.trim())
      .filter((sql) => /^(SELECT|INSERT|COPY|UPDATE|DELETE)/.test(sql));
  } finally {
    log.mockRestore();
  }
}
