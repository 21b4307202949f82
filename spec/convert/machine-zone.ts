import { runInThisContext } from 'node:vm';

// Jest gives specs a copy of `process.env`, and only a write to the real one resets the zone.
const { env } = runInThisContext('process') as NodeJS.Process;

/** Runs `body` as a `describe` block once on a machine west of UTC and once on one east of it. */
export function describeWestAndEast(title: string, body: () => void) {
  describe.each([
    ['America/Los_Angeles', 480],
    ['Pacific/Auckland', -780],
  ])(`${title}, on a machine in %s`, (zone, minutesBehindUtc) => {
    const before = env.TZ;
    beforeAll(() => {
      env.TZ = zone;
      expect(new Date(Date.UTC(2024, 0, 15)).getTimezoneOffset()).toBe(minutesBehindUtc);
    });
    afterAll(() => {
      if (before === undefined) delete env.TZ;
      else env.TZ = before;
    });
    body();
  });
}
