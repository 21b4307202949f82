const shared = {
  testEnvironment: 'node',
  transform: { '\\.ts$': '<rootDir>/spec/support/transformer.js' },
  moduleNameMapper: {
    '^conformist-ts$': '<rootDir>/src/index.ts',
    '^conformist-ts/(\\w+)$': '<rootDir>/src/$1/index.ts',
  },
  // In jest's sandbox, each use of a global is a slow look-up.
  sandboxInjectedGlobals: [
    'Array',
    'ArrayBuffer',
    'Boolean',
    'JSON',
    'Map',
    'Math',
    'Number',
    'Object',
    'Promise',
    'Reflect',
    'Set',
    'String',
    'Symbol',
    'Uint8Array',
  ],
  modulePathIgnorePatterns: ['<rootDir>/bench/', '<rootDir>/dist/'],
};

/** `unit` needs no server and no network; `services` needs databases, and `oldest` repeats their specs on the oldest peers; `sqlite` compiles a driver; `browser` needs Chromium; `package` installs from a registry. */
module.exports = {
  // Some specs run the compiler, which a busy machine makes slow.
  testTimeout: 300_000,
  // By default, two cores would get one worker.
  maxWorkers: '100%',
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['<rootDir>/spec/**/*.spec.ts'],
      testPathIgnorePatterns: [
        '<rootDir>/spec/services/',
        '<rootDir>/spec/package/',
        '<rootDir>/spec/sqlite/',
        '<rootDir>/spec/browser/',
      ],
    },
    { ...shared, displayName: 'services', testMatch: ['<rootDir>/spec/services/**/*.spec.ts'] },
    {
      ...shared,
      displayName: 'oldest',
      testMatch: ['<rootDir>/spec/services/{import-rows,servers,concurrency}.spec.ts'],
      // TypeORM loads the drivers that are installed beside it.
      moduleNameMapper: {
        ...shared.moduleNameMapper,
        '^typeorm$': '<rootDir>/spec/services/oldest/node_modules/typeorm',
      },
    },
    { ...shared, displayName: 'sqlite', testMatch: ['<rootDir>/spec/sqlite/*.spec.ts'] },
    { ...shared, displayName: 'browser', testMatch: ['<rootDir>/spec/browser/*.spec.ts'] },
    { ...shared, displayName: 'package', testMatch: ['<rootDir>/spec/package/**/*.spec.ts'] },
  ],
};
