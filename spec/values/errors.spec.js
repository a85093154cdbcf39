import { inspect } from 'node:util'
import { fromJS, Gab, GabError, message, show } from 'gab-lang'
import { OrderedMap } from 'immutable'
import { tuning } from '../../lib/scheduler/stack-room.js'
import { failureOf, node } from '../support/helpers.js'

const failure = (source, options) => failureOf(() => new Gab().eval(source, options))

test('format draws the line, a caret and a hint', () => {
  const error = failure("# rules\nperson = { name: 'Ann', age: 30 }\nperson.nmae.println", { name: 'rules.gab' })
  expect(error).toMatchObject({
    name: 'GabError',
    code: 'missing-specialization',
    location: { name: 'rules.gab', line: 3, column: 7 },
  })
  expect(error.format()).toBe(
    [
      "missing-specialization: { name: 'Ann', age: 30 } does not answer nmae:",
      ' --> rules.gab:3:7',
      '  |',
      '3 | person.nmae.println',
      '  |       ^^^^^',
      '  = did you mean name:?',
    ].join('\n'),
  )
})

test.each([tuning.maxStack, 0])('the trace lists sends from the inside out, with %i JS frames to use', (maxStack) => {
  const usual = tuning.maxStack
  tuning.maxStack = maxStack
  const error = failure("inner = x => [x.slice 'a']\nouter = xs => [xs.map(x => [inner.(x)])]\nouter.(['text'])")
  tuning.maxStack = usual
  expect(error.message).toBe("slice: needs a number as argument 1, but got 'a'")
  expect(error.trace.map(({ send, line, column }) => [send, line, column])).toEqual([
    ['slice', 1, 16],
    ['', 2, 34],
    ['map', 2, 18],
    ['', 3, 6],
  ])
})

test('a mistake deep inside builtins points at the user’s send', () => {
  expect(failure("[1 2]\n  .join('', Transducers.take 5)")).toMatchObject({
    code: 'type-mismatch',
    location: { line: 2, column: 3 },
  })
})

test('a long trace is cut in the middle', () => {
  const error = failure('f = n => (n == 0).then(() => n.nope).else(() => 1 + f.(n - 1))\nf.(5000)')
  expect([error.trace.length, error.omittedFrames, error.trace[0].send, error.trace.at(-1).line]).toEqual([
    20,
    4982,
    'nope',
    2,
  ])
  expect(error.format()).toContain('… 4982 more')
})

test.each([
  '(1 -> 100000).collect.nope',
  '(1 -> 60).reduce([], a => [a a]).nope',
  '(1 -> 100000).reduce([], a => { k: a }).nope',
  "(1 -> 20).reduce('ab', s => s + s).to\\b.unwrap",
  "(1 -> 20).reduce('ab', s => s + s).panicf",
  `${'1 '.repeat(5000)} 1.${'n'.repeat(5000)}`,
])('large values are cut short in error %#', (source) => {
  expect(failure(source).format().length).toBeLessThan(1500)
})

test('columns count code points, and source cannot send escapes to a terminal', () => {
  const error = failure('"😀\x1b[2J".nope')
  expect(error.location.column).toBe(8)
  expect(error.format()).not.toContain('\x1b')
})

test('an error with no source is placed at the host', () => {
  const error = failureOf(() => new Gab().send('a', 'slice', 'b'))
  expect([error.location.name, error.format()]).toEqual([
    '<host>',
    "type-mismatch: slice: needs a number as argument 1, but got 'b'",
  ])
  expect(new GabError('panic', 'mine')).toBeInstanceOf(Error)
})

test('values print as show writes them', () => {
  const [record] = new Gab().run("{ name: 'Ann', tags: [a: 1] }")
  expect([inspect(record), `${record}`, inspect([message('ok')])]).toEqual([show(record), show(record), '[ ok: ]'])
  expect(JSON.stringify(new Gab().eval('{ status: ok: }'))).toBe('{"status":"ok"}')
  expect(failureOf(() => show([1])).code).toBe('type-mismatch')
})

test('records have a small interface of their own', () => {
  const name = message('name')
  const record = fromJS({ name: 'Ann' }).put('k', 2)
  expect([record.size, record.get(name), record.get('name'), record.has('k'), [...record]]).toEqual([
    2,
    'Ann',
    undefined,
    true,
    [
      [name, 'Ann'],
      ['k', 2],
    ],
  ])
  expect(record.without(name).keys()).toEqual(['k'])
  expect(OrderedMap.isOrderedMap(record.toOrderedMap())).toBe(true)
  expect(fromJS([7]).toOrderedMap().get(0)).toBe(7)
})

test('JSON.stringify writes the data of a record, and the fields of an error', () => {
  const [record] = new Gab().run("{ a: [1 true: nil: ok:], 'b' {}, 2 'x'.to\\b }.put(c: x => x)")
  expect(JSON.parse(JSON.stringify(record))).toEqual({
    a: [1, true, null, 'ok'],
    b: {},
    2: '<gab\\binary 0x78>',
    c: '<gab\\block <eval>:1>',
  })
  expect(JSON.parse(JSON.stringify(failure("'a'.lne")))).toMatchObject({
    code: 'missing-specialization',
    message: "'a' does not answer lne:",
    location: { name: '<eval>', line: 1, column: 4 },
    hints: ['did you mean len:?'],
  })
})

test('an uncaught error is a few short lines', async () => {
  const { stderr } = await node([
    '--input-type=module',
    '-e',
    "import { Gab } from 'gab-lang'; new Gab().eval('1.nope')",
  ])
  expect([stderr.includes('1 does not answer nope:'), stderr.length < 2000]).toEqual([true, true])
})

test('it loads where there are no weak references', async () => {
  const program = `delete globalThis.WeakRef; delete globalThis.FinalizationRegistry
    const { Gab } = await import('gab-lang')
    console.log(new Gab().eval("{ a: 1 }? == Shapes.make('a'.to\\\\m)"))`
  expect(await node(['--input-type=module', '-e', program])).toEqual({ code: 0, stdout: 'true\n', stderr: '' })
})
