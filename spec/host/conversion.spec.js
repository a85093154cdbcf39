import { runInNewContext } from 'node:vm'
import { fromJS, Gab, message, show, toJS, tuple, types } from 'gab-lang'
import { List, OrderedMap, Range, Set as ImmutableSet } from 'immutable'
import { failureOf, rejectionOf } from '../support/helpers.js'

test.each([
  [[1.5, 'a', true, false, null], "[1.5 'a' true: false: nil:]", [1.5, 'a', true, false, null]],
  [[undefined, 2n ** 60n], '[nil: 1152921504606847000]', [null, 2 ** 60]],
  [{ a: {}, 'b c': 1 }, "{ a: [], ('b c'.to\\message) 1 }", { a: {}, 'b c': 1 }],
  [new Map([['a', 1]]), "{ 'a' 1 }", { a: 1 }],
  [new Map([[[1], 2]]), '{ [1] 2 }', new Map([[[1], 2]])],
  [
    new Map([
      ['a', 1],
      [message('a'), 2],
    ]),
    "{ 'a' 1, a: 2 }",
    new Map([
      ['a', 1],
      [message('a'), 2],
    ]),
  ],
  [
    OrderedMap([
      [1, List([2])],
      [0, ImmutableSet([3])],
    ]),
    '{ 1 [2], 0 [3] }',
    new Map([
      [1, [2]],
      [0, [3]],
    ]),
  ],
  [Buffer.from('ab'), '<gab\\binary 0x6162>', Uint8Array.of(97, 98)],
  [runInNewContext('({ a: [new Map([[1, 2]])] })'), '{ a: [{ 1 2 }] }', { a: [new Map([[1, 2]])] }],
])('row %# of the conversion table', (data, shown, back) => {
  expect([show(fromJS(data)), toJS(fromJS(data))]).toEqual([shown, back])
})

test('bytes are copied both ways', () => {
  const bytes = Uint8Array.of(1)
  const binary = fromJS(bytes)
  bytes[0] = 2
  toJS(binary)[0] = 3
  expect(show(binary)).toBe('<gab\\binary 0x01>')
})

test('other objects, functions and messages come back as they went', () => {
  for (const thing of [new Date(), new Set(), Symbol('s'), () => 1, message('x')])
    expect(toJS(fromJS([thing]))[0]).toBe(thing)
})

test('functions convert their arguments and answers both ways', () => {
  const gab = new Gab({ globals: { twice: (f, x) => f(f(x)) } })
  expect(gab.eval('twice.(r => { n: r.n + 1 }, { n: 0 })')).toEqual({ n: 2 })
  expect(gab.eval('(x => [x]) |> (xs => xs.push 2)')(1)).toEqual([1, 2])
})

test('a record that occurs twice becomes two objects', () => {
  const [first, second] = new Gab().eval('a = [0]; [a a]')
  expect(first).not.toBe(second)
})

test('a cycle is refused with the path to it, and shared data is not', () => {
  const order = { lines: [0, { items: new Map() }] }
  order.lines[1].items.set('parent', order)
  expect(failureOf(() => fromJS(order))).toMatchObject({
    code: 'type-mismatch',
    message: expect.stringMatching(/at value\.lines\[1\]\.items\[entry 0\]$/),
  })
  expect(failureOf(() => new Gab().eval('order', { bindings: { order } })).message).toContain('at order.lines[1]')
  expect(fromJS(Array.from({ length: 60 }).reduce((inner) => [inner, inner], [])).size).toBe(2)
})

test.each([
  [2n ** 53n + 1n, 'type-mismatch'],
  [[tuple(1, 2)], 'type-mismatch'],
  [Range(0, Infinity), 'limit'],
  [Object.defineProperty({}, 'a', { enumerable: true, get: () => JSON.parse('{') }), 'host'],
])('data %# that Gab cannot hold is refused', (data, code) => {
  expect(failureOf(() => fromJS(data)).code).toBe(code)
})

test('a record that would pass for a promise is refused by evalAsync alone', async () => {
  const gab = new Gab({ globals: { same: (thing) => thing } })
  const source = 'same.({ then: ((() => 1) |> (n => n)) })'
  expect(await rejectionOf(gab.evalAsync(source))).toMatchObject({
    code: 'type-mismatch',
    message: expect.stringContaining('runAsync'),
  })
  expect([(await gab.runAsync(source))[0].size, gab.eval(source).then(), await gab.evalAsync('{ then: 1 }')]).toEqual([
    1,
    1,
    { then: 1 },
  ])
})

describe('isolation', () => {
  const things = {
    object: { a: 1 },
    list: [1],
    date: new Date(),
    fn: () => 1,
    text: 'a',
    instance: new (class Secret {
      key = 1
    })(),
  }

  test.each(['constructor', '__proto__', 'prototype', 'valueOf', 'toString', 'key', 'content'])(
    '%s is reached on nothing, written or computed',
    (name) => {
      const gab = new Gab({ globals: things })
      for (const thing of Object.keys(things)) {
        expect(failureOf(() => gab.eval(`${thing}.${name}`)).code).toBe('missing-specialization')
        expect(failureOf(() => gab.eval(`'${name}'.to\\message.to\\block.(${thing})`)).code).toBe(
          'missing-specialization',
        )
      }
      expect(gab.eval(`[object.has('${name}'), object.has(${name}:), list.has('${name}')]`)).toEqual([
        false,
        false,
        false,
      ])
    },
  )

  test.each(['globalThis', 'process', 'require', 'constructor', '__proto__'])(
    '%s is not bound, nor a module',
    (name) => {
      const gab = new Gab({ globals: {}, modules: {} })
      expect([name, `'${name}'.use`].map((source) => failureOf(() => gab.eval(source, { bindings: {} })).code)).toEqual(
        ['unbound', 'panic'],
      )
    },
  )

  test('__proto__ is an ordinary key in both directions', () => {
    const made = new Gab().eval(
      "data.put_via('__pro' + 'to__', polluted: 1).take(__proto__:).self.put(constructor: data.__proto__)",
      { bindings: { data: JSON.parse('{"__proto__": 5}') } },
    )
    expect([Object.getPrototypeOf(made), made.polluted, {}.polluted]).toEqual([Object.prototype, undefined, undefined])
    expect(JSON.stringify(made)).toBe('{"__proto__":{"polluted":1},"constructor":5}')
  })

  test('inherited and hidden keys are not read', () => {
    const data = Object.defineProperty({ a: 1, [Symbol('s')]: 2 }, 'hidden', { value: 3 })
    expect(show(fromJS(data))).toBe('{ a: 1 }')
  })

  test('nothing that one interpreter defines or closes shows in another', () => {
    const [first, second] = [new Gab(), new Gab({ stdout() {} })]
    const probe =
      "[1 + 1, true:.then(() => 1), mine: .has 1, theirs: .has 1, Messages.gen.to\\s, IO.stdout.write('').ok]"
    const expected = new Gab({ stdout() {} }).eval(probe)
    first.run('+: .def(Numbers.t, 0); then: .def 0; mine: .def 1; Messages.gen; IO.stdout.close')
    first.def('theirs', types.any, () => 1)
    expect(second.eval(probe)).toEqual(expected)
  })
})
