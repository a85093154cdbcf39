// Holds the manual to the product.

import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { Gab } from 'gab-lang'
import { exactNumbers, library } from 'gab-lang/library'
import { nodeIO } from 'gab-lang/node'
import { coreBuiltins } from '../../lib/builtins/index.js'
import { outcomeOf, parseCases } from '../support/cases.js'
import { folderWith, node, PROJECT } from '../support/helpers.js'

const read = (path) => readFileSync(join(PROJECT, path), 'utf8')
const filesIn = (folder, ending) =>
  readdirSync(join(PROJECT, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`)
const pages = ['README.md', ...filesIn('docs', '.md')]

function examplesIn(language) {
  return pages.flatMap((page) =>
    Array.from(
      read(page).matchAll(new RegExp(`^\`\`\`${language}( exact)?\n([^]*?)^\`\`\``, 'gm')),
      ([, exact, code], index) => ({
        exact,
        name: `${basename(page, '.md')}-${index + 1}`,
        code,
      }),
    ),
  )
}

test.each(examplesIn('gab'))('the Gab example $name gives its stated results', async ({ code, exact }) => {
  let output
  const gab = new Gab({
    stdout: (text) => output.stdout(text),
    extensions: [nodeIO({ root: folderWith(), write: true }), library(), ...(exact ? [exactNumbers()] : [])],
  })
  const session = gab.session()
  for (const { source, expected } of parseCases(code)) {
    const params = session.names()
    if (!expected.code) expect(gab.check(source, { params }).problems.map((problem) => problem.format())).toEqual([])
    expect(await outcomeOf(source, (options) => ((output = options), session))).toEqual(expected)
  }
  gab.close()
})

describe('the TypeScript examples', () => {
  const examples = examplesIn('ts')

  /** Turns each `value // => expected` into an assertion. The last line fails if one was never reached. */
  function withAssertions(code) {
    const stated = /^( *)(.+) \/\/ => (.+)$/gm
    const body = code.replace(stated, '$1assert.deepEqual<unknown>($2, $3); checked++')
    return `import { strict as assert } from 'node:assert'\nlet checked = 0\n${body}\nassert.equal(checked, ${code.match(stated).length})`
  }

  const cwd = folderWith({
    ...Object.fromEntries(examples.map(({ name, code }) => [`${name}.ts`, withAssertions(code)])),
    'types.check.ts': read('spec/host/types.check.ts'),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({
      compilerOptions: { strict: true, module: 'nodenext', target: 'es2022', types: ['node'] },
    }),
  })
  let compiled
  beforeAll(async () => {
    mkdirSync(join(cwd, 'node_modules'))
    symlinkSync(PROJECT, join(cwd, 'node_modules/gab-lang'), 'junction')
    symlinkSync(join(PROJECT, 'node_modules/@types'), join(cwd, 'node_modules/@types'), 'junction')
    compiled = await node([join(PROJECT, 'node_modules/typescript/bin/tsc')], { cwd })
  })

  test('compile, and so do the type checks', () => expect(compiled).toEqual({ code: 0, stdout: '', stderr: '' }))

  test.each(examples)('$name gives its stated results', async ({ name }) => {
    expect(await node([`${name}.js`], { cwd })).toMatchObject({ code: 0, stderr: '' })
  })
})

test.each(filesIn('docs/examples', '.mjs'))('%s prints what it says', async (file) => {
  const stdout = Array.from(read(file).matchAll(/^\/\/ prints: (.*\n)/gm), ([, line]) => line).join('')
  expect(await node([file])).toEqual({ code: 0, stdout, stderr: '' })
})

test('the Gab examples and the benchmark’s programs have no problems', () => {
  const inExamples = filesIn('docs/examples', '.gab').map(read)
  const inBenchmark = filesIn('spec/bench', '.mjs').flatMap((file) =>
    Array.from(read(file).matchAll(/gab: `([^`]*)`/g), ([, source]) => source.replaceAll('\\\\', '\\')),
  )
  expect(inBenchmark.length).toBeGreaterThan(15)
  const problems = [...inExamples, ...inBenchmark].flatMap(
    (source) => new Gab({ extensions: [library()] }).check(source, { params: ['Process'] }).problems,
  )
  expect(problems.map((problem) => problem.format())).toEqual([])
})

test('each warning has an example that gets it, and a cure that is clean', () => {
  const sample = { order: { total: 120.5, tags: ['vip'], keys: 2 }, x: 3, log: () => {} }
  const gab = new Gab()
  gab.seal()
  const codesOf = (source) => gab.check(source, { sample }).problems.map(({ code }) => code)
  const rows = Array.from(read('docs/checking.md').matchAll(/^\| `([\w-]+)` \| `(.*)` \| `(.*)` \|$/gm))
  expect(rows.map(([, , example, cure]) => [codesOf(example), codesOf(cure)])).toEqual(
    rows.map(([, code]) => [[code], []]),
  )
  const [declared] = /(?<=type WarningCode =)[^/]*/.exec(read('lib/checker/problems.ts'))
  expect(rows.map(([, code]) => code)).toEqual(declared.match(/[\w-]+/g))
})

test('every builtin has a signature, from which the reference is made', () => {
  expect(coreBuiltins.length).toBeGreaterThan(150)
  expect(coreBuiltins.filter(({ signature }) => signature === undefined)).toEqual([])
  const reference = read('docs/builtins.md').replaceAll('\\|', '|')
  const named = new Set(
    Array.from(reference.matchAll(/(?<=^\| |, )`(?:\w+\.)?\.?([^`( ]*)[`( ]/gm), ([, name]) => name),
  )
  const builtins = new Gab({ extensions: [nodeIO({ root: folderWith(), net: true })] }).messageNames()
  expect(builtins.filter((name) => !named.has(name))).toEqual([])
})

test.each(pages)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    Array.from(read(path).matchAll(/^#+ (.*)$/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = Array.from(read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)).filter(([, file, anchor]) => {
    const target = file === '' ? page : join(dirname(page), file)
    return !existsSync(join(PROJECT, target)) || (anchor && !anchorsOf(target).includes(anchor))
  })
  expect(broken.map(([link]) => link)).toEqual([])
})
