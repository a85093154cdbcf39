import { Gab } from 'gab-lang'
import { failureOf } from '../support/helpers.js'

const failure = (source, options) => failureOf(() => new Gab().eval(source, options))

test('an unclosed bracket points at the end, and at its opening', () => {
  expect(failure('xs = [1 2\n  3\n', { name: 'a.gab' }).format()).toBe(
    [
      'syntax: [ is never closed (opened at 1:6)',
      ' --> a.gab:2:4',
      '  |',
      '1 | xs = [1 2',
      '  |      ^ opened here',
      '2 |   3',
      '  |    ^',
      '  = close it with ]',
    ].join('\n'),
  )
})

test.each([
  ['f = () => do\n  1', 'opened at 1:11', true],
  ['x = "a\nb', 'opened at 1:5', true],
  ["x = 'a\n'", 'opened at 1:5', false],
  ['(1\n]', 'opened at 1:1', false],
  ['x =', 'the source ends', true],
  ['1\u00a0+ 2', 'a no-break space (U+00A0)', false],
])('%j says %s', (source, words, isIncomplete) => {
  expect(failure(source)).toMatchObject({ code: 'syntax', message: expect.stringContaining(words), isIncomplete })
})

test('a byte-order mark, a #! line and any kind of line end change nothing', () => {
  for (const end of ['\n', '\r\n', '\r']) {
    const source = ['\ufeff#!/usr/bin/env gab', 'text = "a', 'b"', '\t[text]'].join(end)
    expect(new Gab().eval(source)).toEqual(['a\nb'])
    expect(failure(`${source}.nope`).location).toEqual({ name: '<eval>', line: 4, column: 8 })
  }
})

test.each([
  ['brackets', (depth) => '['.repeat(depth) + ']'.repeat(depth)],
  ['blocks', (depth) => `${'x => '.repeat(depth)}1`],
  ['assignments', (depth) => `${'x = '.repeat(depth)}1`],
  ['arguments of operators', (depth) => `${'1 + 1.max('.repeat(depth)}1${')'.repeat(depth)}`],
])('%s nest up to the limit', (_kind, nest) => {
  expect(new Gab().run(nest(100))).toHaveLength(1)
  expect(failure(nest(101)).code).toBe('limit')
  expect(failure(nest(4), { limits: { nesting: 3 } }).code).toBe('limit')
  expect(failure(nest(20_000), { limits: { nesting: Infinity } })).toMatchObject({
    code: 'limit',
    message: expect.stringContaining('too deep'),
  })
})

test('sourceLength is checked before parsing', () => {
  expect(new Gab({ limits: { sourceLength: 5 } }).eval('1 + 2')).toBe(3)
  expect(failure('((((((', { limits: { sourceLength: 5 } }).code).toBe('limit')
})
