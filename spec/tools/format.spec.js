import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { format } from 'gab-lang/tools'
import { Source } from '../../lib/base/source.js'
import { resolve } from '../../lib/resolver/resolve.js'
import { DEFAULT_LIMITS } from '../../lib/scheduler/limits.js'
import { DOUBLES } from '../../lib/values/arithmetic.js'
import { runs } from '../laws/arbitraries.js'
import { expression, PRELUDE, soup } from '../laws/programs.js'
import { languageCases } from '../support/cases.js'
import { failureOf, folderWith, node, onLinux, PROJECT } from '../support/helpers.js'

test.each([
  ['x=1+2', 'x = 1 + 2\n'],
  ['f  =  ( a,b )=>[ a  b ]', 'f = (a, b) => [a b]\n'],
  ['f = () => do\nx = 1\n\n\n\n\t\tx\n   end\n\n\n', 'f = () => do\n  x = 1\n\n  x\nend\n'],
  ['xs\n.map(x => do\nx\nend)\n     .sum', 'xs\n  .map(x => do\n    x\n  end)\n  .sum\n'],
  ['{a: 1,b: 2};{ }', '{ a: 1, b: 2 }; {}\n'],
  ['[n -1, n - 1]', '[n -1, n - 1]\n'],
  ['[\n# one  \n1   # two\n]', '[\n  # one\n  1 # two\n]\n'],
  ['x = "a  \n\n\n   b"', 'x = "a  \n\n\n   b"\n'],
  ['\ufeff1\r\n  2', '\ufeff1\r\n2\r\n'],
  ['1\r  2', '1\r2\r'],
  [' \n\n', ''],
])('%j becomes %j', (source, expected) => expect(format(source)).toBe(expected))

test('a syntax error is thrown with its place', () => {
  expect(failureOf(() => format('x = [1', 'a.gab'))).toMatchObject({ code: 'syntax', location: { name: 'a.gab' } })
})

describe('the laws', () => {
  const everyName = { get: () => undefined, isParam: () => true, keys: () => [] }
  const isPlace = (key) => /span$|^source$/i.test(key)
  function treeOf(text) {
    const seen = new Map()
    return JSON.stringify(resolve(new Source('a', text), everyName, DEFAULT_LIMITS, DOUBLES).body, (key, value) => {
      if (isPlace(key)) return undefined
      if (typeof value !== 'object' || value === null) return value
      if (seen.has(value)) return `#${seen.get(value)}`
      seen.set(value, seen.size)
      return value
    })
  }
  const withoutSpace = (text) => text.replace(/\s/g, '')
  const commentsOf = (text) => text.match(/# note.*/g)?.map((comment) => comment.trimEnd())

  /** Answers whether the source is sound, so that the laws apply. */
  function obeys(source) {
    let tree
    try {
      tree = treeOf(source)
    } catch {
      return false
    }
    const formatted = format(source)
    expect(treeOf(formatted)).toBe(tree)
    expect(withoutSpace(formatted)).toBe(withoutSpace(source))
    expect(commentsOf(formatted)).toEqual(commentsOf(source))
    expect(format(formatted)).toBe(formatted)
    return true
  }

  const cases = languageCases().map(({ source }) => source)
  const gaps = fc.array(fc.constantFrom(' ', ' ', ' ', '', '  \t', '\n', '\n\n\n ', ' # note  a=b \n'), {
    minLength: 1,
  })
  const respaced = (text, choices, count = 0) => text.replace(/ /g, () => choices[count++ % choices.length])

  test('hold for the language cases', () => expect(cases.filter(obeys).length).toBeGreaterThan(500))

  test('hold with the spaces changed', () => {
    const program = fc.oneof(
      fc.constantFrom(...cases),
      soup,
      expression.map((text) => `${PRELUDE}; ${text}`),
    )
    let sound = 0
    fc.assert(
      fc.property(program, gaps, (text, choices) => void (sound += obeys(respaced(text, choices)))),
      runs(2000),
    )
    expect(sound).toBeGreaterThan(300)
  })
})

describe('gab fmt', () => {
  const gab = (cwd, args, input) => node([join(PROJECT, 'dist/esm/gab.js'), 'fmt', ...args], { cwd, input })
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')

  test('mends what it can, and leaves a file with a syntax error as it is', async () => {
    const cwd = folderWith({ 'a.gab': '[1', 'b/c.gab': 'x=1', 'd.gab': '1\n', 'e.gab': utf16('x=1\r\n'), f: 'x=1' })
    const read = () => ['a.gab', 'b/c.gab', 'e.gab', 'f'].map((name) => readFileSync(join(cwd, name)))
    const before = read()
    const outcome = { code: 1, stdout: 'b/c.gab\ne.gab\n', stderr: expect.stringContaining('a.gab:1:') }
    expect(await gab(cwd, ['--check', '.'])).toEqual(outcome)
    expect(read()).toEqual(before)
    expect(await gab(cwd, ['.'])).toEqual(outcome)
    expect(read()).toEqual([before[0], Buffer.from('x = 1\n'), utf16('x = 1\r\n'), before[3]])
    expect(await gab(cwd, ['--check', 'b', 'e.gab'])).toEqual({ code: 0, stdout: '', stderr: '' })
  })

  test('formats standard input', async () => {
    expect(await gab(PROJECT, ['-'], 'x=1')).toEqual({ code: 0, stdout: 'x = 1\n', stderr: '' })
  })

  onLinux('keeps a link and a mode, and the old file if the write fails', async () => {
    const long = 'x=1\n'.repeat(1000)
    const cwd = folderWith({ 'a.gab': 'x=1', 'long.gab': long })
    chmodSync(join(cwd, 'a.gab'), 0o751)
    symlinkSync('a.gab', join(cwd, 'link.gab'))
    await gab(cwd, ['link.gab'])
    expect(lstatSync(join(cwd, 'link.gab')).isSymbolicLink()).toBe(true)
    expect([readFileSync(join(cwd, 'a.gab'), 'utf8'), statSync(join(cwd, 'a.gab')).mode & 0o777]).toEqual([
      'x = 1\n',
      0o751,
    ])
    const shell = `trap '' XFSZ; ulimit -f 1; exec "$@"`
    expect(await node([join(PROJECT, 'dist/esm/gab.js'), 'fmt', 'long.gab'], { cwd, shell })).toMatchObject({ code: 1 })
    expect(readFileSync(join(cwd, 'long.gab'), 'utf8')).toBe(long)
    expect(readdirSync(cwd).sort()).toEqual(['a.gab', 'link.gab', 'long.gab'])
  })
})
