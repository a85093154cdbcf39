import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript'
import { importX } from 'eslint-plugin-import-x'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Imports go one way, those of types too. Each layer lists the layers that it may use. */
const DATA = ['base', 'text', 'values', 'hints']
const RUNNING = [...DATA, 'runtime', 'scheduler']
const LAYERS = {
  base: [],
  text: ['base'],
  values: ['base', 'text'],
  hints: ['base', 'text', 'values'],
  runtime: DATA,
  scheduler: [...DATA, 'runtime'],
  resolver: [...DATA, 'scheduler'],
  compiler: [...RUNNING, 'resolver'],
  builtins: RUNNING,
  interop: [...RUNNING, 'builtins'],
  projection: [...RUNNING, 'resolver', 'compiler', 'builtins', 'interop'],
  checker: [...RUNNING, 'resolver', 'builtins', 'projection'],
  modules: [...RUNNING, 'resolver', 'compiler', 'builtins', 'projection', 'checker'],
  host: [...RUNNING, 'resolver', 'compiler', 'builtins', 'interop', 'projection', 'checker', 'modules'],
  exact: [...RUNNING, 'host'],
  jit: [...RUNNING, 'compiler', 'host'],
  tools: [...RUNNING, 'resolver', 'compiler', 'projection', 'modules', 'host'],
  durable: [...RUNNING, 'resolver', 'builtins', 'interop', 'modules', 'host'],
  editor: [...DATA, 'runtime', 'resolver', 'builtins', 'projection', 'checker', 'modules', 'host'],
  codemirror: ['base', 'host', 'tools', 'editor'],
}

const nodeModules = { regex: '^node:', message: 'Only lib/node may use Node.js: the rest runs in browsers too.' }

function forbidImports(files, ...patterns) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns: [nodeModules, ...patterns] }] } }
}

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const forbidden = [...Object.keys(LAYERS), 'node', 'library', 'index'].filter(
    (other) => other !== layer && !allowed.includes(other),
  )
  const message = `${layer} may import only: ${['grammar', ...allowed].join(', ')}.`
  return forbidImports([`lib/${layer}/**`], { regex: `^(\\.\\./)+(lib/)?(${forbidden.join('|')})[/.]`, message })
})

export default defineConfig(
  { ignores: ['dist', 'docs/api', 'docs/playground/dist'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['grammar/**', 'lib/**'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: { 'import-x/extensions': ['.ts'], 'import-x/resolver-next': [createTypeScriptImportResolver()] },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // No circle of imports at run time. `import type` leaves nothing there, but `import { type … }` would.
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/no-import-type-side-effects': 'error',
      // `(a(), b)` hides a statement inside an expression.
      'no-sequences': ['error', { allowInParentheses: false }],
    },
  },
  { files: ['spec/**'], languageOptions: { globals: globals.jest } },
  forbidImports(['grammar/**'], { regex: '/lib/', message: 'The grammar imports nothing from lib.' }),
  forbidImports(['lib/index.ts'], {
    regex: '^\\./(node|exact|jit|library|tools|durable|editor|codemirror)/',
    message: 'The core must not load the other entries.',
  }),
  forbidImports(['lib/library/**'], {
    regex: `^(\\.\\./)+(${[...Object.keys(LAYERS), 'node'].join('|')})/`,
    message: 'The library uses only what gab-lang exports.',
  }),
  // The entry also passes on exactNumbers(), which works on the inside of an interpreter.
  forbidImports(['lib/library/index.ts']),
  layerRules,
)
