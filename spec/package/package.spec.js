// The package as a user gets it. These need the npm registry, so they have a command of their own.

import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { folderWith, node, PROJECT } from '../support/helpers.js'

const SLOW = 600_000
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' })

const USE = `
  const gab = new Gab({ extensions: [nodeIO({ root: '.' }), library()] })
  gab.def('shout', types.string, (self) => self.toUpperCase())
  const moving = new Gab({ extensions: [jit(), threads({ count: 2, [Symbol.for('gab-lang: move every fiber')]: true })] })
  void moving.evalAsync('Fibers.make(text => text.trim, text).await.unwrap', { bindings: { text: gab.eval("'Regex'.use; IO.file('greeting.txt').unwrap.read.replace_matches('[0-9]', '').shout") } }).then(console.log)`
const ENTRIES = {
  'gab-lang': 'Gab, types',
  'gab-lang/node': 'nodeIO, threads',
  'gab-lang/jit': 'jit',
  'gab-lang/library': 'library',
  'gab-lang/durable': 'durable, memoryStore',
  'gab-lang/tools': 'explain, format',
}
const loading = (line) =>
  Object.entries(ENTRIES)
    .map(([entry, names]) => line(entry, names))
    .join('\n') + USE
const IMPORTING = loading((entry, names) => `import { ${names} } from '${entry}'`)
const FILES = {
  'package.json': '{}',
  'greeting.txt': 'hel1lo',
  'importing.mjs': IMPORTING,
  'requiring.cjs': loading((entry, names) => `const { ${names} } = require('${entry}')`),
  'failing.mjs': "import { Gab } from 'gab-lang'; new Gab().eval('1.nope')",
  'typed.mts': IMPORTING,
  'typed.cts': IMPORTING,
}

let tarball
beforeAll(() => {
  const folder = folderWith()
  run(PROJECT, 'npm', 'pack', '--pack-destination', folder)
  tarball = join(folder, readdirSync(folder)[0])
}, SLOW)

test('the links in the packed pages lead to packed files', () => {
  const folder = folderWith()
  run(folder, 'tar', '-xzf', tarball)
  const pages = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.md'))
  const targets = pages.flatMap((page) =>
    Array.from(readFileSync(join(folder, page), 'utf8').matchAll(/\]\(([\w./-]+)[#)]/g), ([, link]) =>
      join(dirname(page), link),
    ),
  )
  expect(targets.length).toBeGreaterThan(20)
  expect(targets.filter((target) => !existsSync(join(folder, target)))).toEqual([])
})

test('a bundled app that has a worker.js of its own does not have that started', async () => {
  const cwd = folderWith({
    'worker.js': "console.log('the wrong worker')",
    'app.mjs': `import { Gab } from '${PROJECT}/dist/esm/index.js'
      import { threads } from '${PROJECT}/dist/esm/node.js'
      const busy = 'Fibers.make(() => (1 -> 2e7).sum(n => 1))'
      console.log(await new Gab({ extensions: [threads({ count: 2 })] }).evalAsync(\`[\${busy} \${busy}].sum(f => f.await.unwrap)\`))`,
  })
  run(PROJECT, 'npx', 'rolldown', join(cwd, 'app.mjs'), '--platform', 'node', '--file', join(cwd, 'bundle.mjs'))
  expect(await node(['bundle.mjs'], { cwd })).toEqual({
    code: 0,
    stdout: '40000000\n',
    stderr: expect.stringContaining('cannot start a worker'),
  })
})

test('a bundle holds only the modules that it names', async () => {
  const cwd = folderWith({
    'app.mjs': `import { Gab } from '${PROJECT}/dist/esm/index.js'
      import { csv } from '${PROJECT}/dist/esm/library.js'
      console.log(new Gab({ extensions: [csv()] }).eval("'Csv'.use; [[1 2]].to\\\\csv.trim"))`,
  })
  run(PROJECT, 'npx', 'rolldown', join(cwd, 'app.mjs'), '--platform', 'browser', '--file', join(cwd, 'bundle.mjs'))
  expect(await node(['bundle.mjs'], { cwd })).toEqual({ code: 0, stdout: '1,2\n', stderr: '' })
  const bundle = readFileSync(join(cwd, 'bundle.mjs'), 'utf8')
  const marks = {
    papaparse: 'MissingQuotes',
    luxon: 'Invalid DateTime',
    re2js: 'RE2JS',
    big: '[big.js]',
    http: 'Content-Length',
  }
  expect(Object.keys(marks).filter((name) => bundle.includes(marks[name]))).toEqual(['papaparse'])
})

test('publint and attw find nothing', () => {
  // What they print is kept, so that a failure says what they found.
  const verdictOf = (...args) => spawnSync('npx', [...args, tarball], { cwd: PROJECT, encoding: 'utf8' })
  expect(verdictOf('publint', '--strict')).toMatchObject({ status: 0, stdout: expect.stringContaining('All good') })
  expect(verdictOf('attw')).toMatchObject({ status: 0, stdout: expect.stringContaining('No problems found') })
})

describe.each([
  ['the tarball', () => tarball],
  ['the git repository', () => `git+${pathToFileURL(PROJECT)}`],
])('installed from %s', (_source, address) => {
  const cwd = folderWith(FILES)
  beforeAll(() => void run(cwd, 'npm', 'install', address()), SLOW)

  // Where Node can require an ES module, it gets that; the flag makes it load the CommonJS copy.
  test.each([['importing.mjs'], ['requiring.cjs'], ['--no-experimental-require-module', 'requiring.cjs']])(
    'node %s works',
    async (...args) => {
      expect(await node(args, { cwd })).toEqual({ code: 0, stdout: 'HELLO\n', stderr: '' })
    },
  )

  test('the command works', () => expect(run(cwd, join(cwd, 'node_modules/.bin/gab'), 'eval', '6 * 7')).toBe('42\n'))

  test('the TextMate grammar can be loaded', () => {
    const load = createRequire(join(cwd, 'package.json'))
    expect(load('gab-lang/grammar/gab.tmLanguage.json').scopeName).toBe('source.gab')
  })

  test('the types work for both kinds of module', async () => {
    const options = [
      '--noEmit',
      '--strict',
      '--module',
      'node16',
      '--types',
      'node',
      '--typeRoots',
      join(PROJECT, 'node_modules/@types'),
    ]
    expect(
      await node([join(PROJECT, 'node_modules/typescript/bin/tsc'), ...options, 'typed.mts', 'typed.cts'], { cwd }),
    ).toMatchObject({ code: 0, stdout: '' })
  })

  test('source maps lead to the TypeScript', async () => {
    expect((await node(['--enable-source-maps', 'failing.mjs'], { cwd })).stderr).toMatch(
      /lib[\\/]hints[\\/]misses\.ts:\d+/,
    )
  })

  test('it carries its licence, and the notices of what it bundles', () => {
    const read = (file) => readFileSync(join(cwd, 'node_modules/gab-lang', file), 'utf8')
    expect(read('LICENSE')).toContain('MIT')
    for (const name of ['chevrotain', 'immutable', 'big.js', 'luxon', 'papaparse'])
      expect(read('dist/THIRD-PARTY-NOTICES.txt')).toContain(`bundles ${name} `)
  })
})
