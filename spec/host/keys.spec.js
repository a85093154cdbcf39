// Classes that are exposed with a key.

import { Gab } from 'gab-lang'
import { failureOf } from '../support/helpers.js'

class Id {
  constructor(value) {
    this.value = value
  }
}
class LongId extends Id {}
class Other extends Id {}

function keyed(options) {
  const gab = new Gab(options)
  gab.expose(Id, ['value'], { key: (id) => id.value })
  gab.expose(Other, [], { key: (id) => id.value })
  return gab
}

const bindings = {
  a: new Id('a'),
  also: new LongId('a'),
  b: new Id('b'),
  other: new Other('a'),
  n: [new Id(10), new Id(9)],
}

test.each([
  ['[a == also, a == b, a == other, a == a.value, { id: a } == { id: also }]', [true, false, false, false, true]],
  ['[[a b also].unique.len, {}.put(a 1).(also), [b a].includes(also), [a b also].tally.vals]', [2, 1, true, [2, 1]]],
  ['[a < b, a <= also, b > a, b >= a, [b a].sort.head.value, n.max.value]', [true, true, true, true, 'a', 10]],
  ["[a.to\\string, '$'.sprintf([a]), [a n].to\\json, { a 1 }.to\\json]", ['a', '[a]', '["a",[10,9]]', '{"a":1}']],
])('%s', (source, expected) => {
  for (const strict of [false, '0.3']) expect(keyed({ strict }).eval(source, { bindings })).toEqual(expected)
})

test('the host gets its own instance back', () => {
  expect(keyed().eval('also', { bindings })).toBe(bindings.also)
})

test('globals that were bound before the class had a key get one, in that interpreter alone', () => {
  const globals = { admins: [{ id: new Id('a') }], counts: new Map([[new Id('a'), 1]]) }
  const source = '[admins.head.id == a, counts.has(a)]'
  expect([keyed({ globals }), new Gab({ globals })].map((gab) => gab.eval(source, { bindings }))).toEqual([
    [true, true],
    [false, false],
  ])
})

test('a key that is no string or number is refused, and so is an order across kinds', () => {
  expect(failureOf(() => keyed().eval('id', { bindings: { id: new Id(undefined) } })).message).toContain(
    'of Id must be a string',
  )
  expect(failureOf(() => keyed().eval('a < n.head', { bindings })).message).toContain('another class or kind')
  expect(failureOf(() => new Gab().expose(Id, [], { key: 'value' })).message).toContain('key must be a function')
})

test.each(['a == b', 'a != b', '[b].includes(a)', '{ id: a } == { id: b }'])(
  "with no key, '0.3' refuses %s",
  (source) => {
    expect(failureOf(() => new Gab({ strict: '0.3' }).eval(source, { bindings })).message).toContain('no key')
    expect(() => new Gab({ strict: true }).eval(source, { bindings })).not.toThrow()
    expect(new Gab({ strict: '0.3' }).eval('[a == a, a == nil:]', { bindings })).toEqual([true, false])
  },
)
