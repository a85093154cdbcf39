// The laws and the limits are tested again with every block compiled. spec/built tests dist/ in place of the source.

import { fileURLToPath } from 'node:url'

const compiler = { target: 'es2022', parser: { syntax: 'typescript' }, transform: { useDefineForClassFields: false } }

function project(displayName, tests, core, globals = {}) {
  return {
    displayName,
    globals,
    rootDir: fileURLToPath(new URL('..', import.meta.url)),
    roots: ['spec'],
    testMatch: tests.map((pattern) => `**/spec/${pattern}.spec.js`),
    transform: { '\\.(ts|m?js)$': ['@swc/jest', { jsc: compiler }] },
    transformIgnorePatterns: ['/node_modules/(?!chevrotain/)'],
    moduleNameMapper: {
      '^chevrotain$': '<rootDir>/node_modules/chevrotain/lib/chevrotain.mjs',
      '^gab-lang$': `<rootDir>/${core}`,
      '^gab-lang/(\\w+)$': '<rootDir>/lib/$1/index.ts',
      '^(\\.{1,2}/.*)\\.js$': '$1',
    },
  }
}

const COMPILED = 'spec/support/always-compiled.js'

export default {
  testTimeout: 60_000,
  maxWorkers: '100%',
  projects: [
    project('closures', ['!(built)/*'], 'lib/index.ts'),
    project('compiled', ['laws/*', 'runtime/*', 'values/errors'], COMPILED),
    project('compiled and suspended', ['laws/*'], COMPILED, { SUSPENDS_AT_EVERY_CALL: true }),
    {
      ...project('built', ['built/*'], ''),
      transformIgnorePatterns: ['/node_modules/', '/dist/'],
      moduleNameMapper: {
        '^gab-lang$': '<rootDir>/dist/cjs/index.js',
        '^gab-lang/(\\w+)$': '<rootDir>/dist/cjs/$1.js',
      },
    },
  ],
}
