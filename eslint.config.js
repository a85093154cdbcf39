import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Imports go one way, those of types too. Each layer lists the layers that it may use. */
const DATA = ['base', 'text', 'values', 'advice']
const LAYERS = {
  base: [],
  text: ['base'],
  values: ['base', 'text'],
  advice: ['base', 'text', 'values'],
  runtime: DATA,
  scheduler: [...DATA, 'runtime'],
  resolver: [...DATA, 'scheduler'],
  compiler: [...DATA, 'runtime', 'scheduler', 'resolver'],
  builtins: [...DATA, 'runtime', 'scheduler'],
  analysis: [...DATA, 'runtime', 'scheduler', 'resolver', 'builtins'],
  host: [...DATA, 'runtime', 'scheduler', 'resolver', 'compiler', 'builtins', 'analysis'],
  jit: [...DATA, 'runtime', 'compiler', 'host'],
  editor: [...DATA, 'runtime', 'resolver', 'builtins', 'analysis', 'host'],
  codemirror: ['host', 'editor'],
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
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['spec/**'], languageOptions: { globals: globals.jest } },
  forbidImports(['grammar/**'], { regex: '/lib/', message: 'The grammar imports nothing from lib.' }),
  forbidImports(['lib/index.ts'], {
    regex: '^\\./(node|jit|library|editor|codemirror)/',
    message: 'The core must not load the other entries.',
  }),
  forbidImports(['lib/library/**'], {
    regex: `^(\\.\\./)+(${[...Object.keys(LAYERS), 'node'].join('|')})/`,
    message: 'The library uses only what gab-lang exports.',
  }),
  layerRules,
)
