// Only what a script reads of the host's data is converted, and nothing else can tell.

import fc from 'fast-check'
import { fromJS, Gab, types } from 'gab-lang'
import { runs } from '../laws/arbitraries.js'
import { showAll } from '../support/cases.js'
import { failureOf } from '../support/helpers.js'

/** An order that cannot be converted whole. */
function awkwardOrder() {
  const order = { id: 2n ** 60n + 1n, total: 120, customer: { tier: 'gold' }, lines: [{ price: 2 }, { price: 30 }] }
  for (const line of order.lines) line.order = order
  return order
}

describe.each([
  ['eval', (gab, source, bindings) => gab.eval(source, { bindings })],
  ['compile', (gab, source, bindings) => gab.compile(source, { params: Object.keys(bindings) }).eval(bindings)],
])('with %s', (_way, evaluate) => {
  test.each([
    ['1', 1],
    ['order.total + order.customer.tier.len', 124],
    ['c = order.customer; f = () => c.tier; f.()', 'gold'],
    ['[order.lines.len, order.lines.(1).price, order.has(coupon:)]', [2, 30, false]],
    ['order.lines.filter(line => line.price > 5).map(line => line.price)', [30]],
    ['order.lines.reduce(0, (sum line) => sum + line.price)', 32],
    ['order.at(coupon:).then(() => order.coupon.code).else(() => 0)', 0],
  ])('%s does not touch the rest', (source, expected) => {
    expect(evaluate(new Gab(), source, { order: awkwardOrder(), unused: awkwardOrder() })).toEqual(expected)
  })

  test('what is read must still be sound', () => {
    expect(
      ['order.id', 'order.lines'].map(
        (source) => failureOf(() => evaluate(new Gab(), source, { order: awkwardOrder() })).message,
      ),
    ).toEqual([expect.stringContaining('bigint'), expect.stringMatching(/bigint|holds itself/)])
  })

  test('an error shows the whole record, and guesses among all its keys', () => {
    const error = failureOf(() => evaluate(new Gab(), 'order.customer.tier; order.totl', { order: awkwardOrder() }))
    expect([error.message, error.hints]).toEqual([
      expect.stringMatching(/total: 120, customer: \{ tier: 'gold' \}/),
      ['did you mean total:?'],
    ])
  })

  test.each([
    ['before the run', (gab) => gab.run('total: .def(Records.t, () => self.keys)'), 'order.total'],
    ['by the script', () => {}, 'total: .def(\\{ total: note: }, () => self.keys); order.total'],
    [
      'by a host function',
      (gab) => gab.addGlobals({ f: () => gab.def('total', types.record, (self) => self.keys()) }),
      'f.(); order.total',
    ],
    [
      'by another block',
      (gab) => gab.run('go: .def(() => total: .def(Records.t, () => self.keys))'),
      '1.go; order.total',
    ],
  ])('a redefinition made %s sees the whole record', (_when, prepare, source) => {
    const gab = new Gab()
    const order = { total: 1, note: 'x' }
    expect(evaluate(gab, 'order.total', { order })).toBe(1)
    prepare(gab)
    expect(evaluate(gab, source, { order }).map(String)).toEqual(['total:', 'note:'])
  })

  test('data is a snapshot', () => {
    const order = { total: 1, lines: [{ price: 1 }] }
    const spoil = () => void ((order.total = 2), (order.lines[0].price = 2), order.lines.push({}), (order.late = 1))
    const source = 'spoil.(); [order.total, order.lines.map(line => line.price), order.lines.len, order.has(late:)]'
    expect(evaluate(new Gab(), source, { order, spoil })).toEqual([1, [1], 1, false])
  })
})

test('an async run takes its snapshot before the call returns, also for its own redefinitions', async () => {
  const order = { total: 1, note: 'old' }
  const runs = ['order.total', 'total: .def(Records.t, () => self.note); order.total'].map((source) =>
    new Gab().evalAsync(`Fibers.sleep 1; ${source}`, { bindings: { order } }),
  )
  Object.assign(order, { total: 2, note: 'new' })
  expect(await Promise.all(runs)).toEqual([1, 'old'])
})

test('any way of reading answers as it does on data that was converted whole', () => {
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 'text', null),
      fc.array(tie('data'), { maxLength: 2 }),
      ...Array(3).fill(
        fc.record({ a: tie('data'), b: tie('data'), len: tie('data'), ok: tie('data') }, { requiredKeys: [] }),
      ),
    ),
  }))
  const step = fc.constantFrom(
    ...'.a .a .a .b .len .ok .is\\empty .(0) .(a:) .at(b:) .has(a:) .at_via(a: b:) .get(a: 0) .keys .to\\json'.split(
      / (?=\.)/,
    ),
    ".get('a')",
    ".('a')",
    '.map(x => x.a)',
    '.filter(x => x.b)',
    '.any(x => x)',
    '.reduce(0, (n x) => x.len)',
  )
  const path = fc.array(step, { maxLength: 3 }).map((steps) => `data${steps.join('')}`)
  const outcome = (source, bindings) => {
    try {
      return showAll(new Gab().run(source, { bindings }))
    } catch (error) {
      return error.format()
    }
  }
  fc.assert(
    fc.property(data, path, path, (plain, first, second) => {
      const source = `x = ${first}; [${second}, x]`
      expect(outcome(source, { data: plain })).toBe(outcome(source, { data: fromJS(plain) }))
    }),
    runs(3000),
  )
})

test('a source that was seen before is compiled anew if its names, globals or limits differ', () => {
  const gab = new Gab({ globals: { x: 1 } })
  expect([gab.eval('x'), gab.eval('x', { bindings: { x: 2 } }), gab.eval('x')]).toEqual([1, 2, 1])
  gab.addGlobals({ x: 3 })
  expect(gab.eval('x')).toBe(3)
  const recursing = 'f = n => n.then(() => f.(false:)).else(() => 0); f.(true:)'
  expect([gab.eval(recursing), gab.eval(recursing, { bindings: { f: () => 7 } })]).toEqual([0, 7])
  expect([gab.eval('[[1]]'), failureOf(() => gab.eval('[[1]]', { limits: { nesting: 1 } })).code]).toEqual([
    [[1]],
    'limit',
  ])
  expect(['a', 'b'].map((name) => failureOf(() => gab.eval('1.nope', { name })).location.name)).toEqual(['a', 'b'])
})

test('an error shows the data as it was passed', async () => {
  const user = { name: 'Ann', home: { city: 'Oslo' } }
  const failing = new Gab()
    .evalAsync('Fibers.sleep 1; user.token', { bindings: { user } })
    .catch((error) => error.message)
  Object.assign(user, { token: 'secret' }).home.city = 'Bergen'
  expect(await failing).toBe("{ name: 'Ann', home: { city: 'Oslo' } } does not answer token:")
})

test.each(['row.tiers.(row.tier)', 'row.tiers.map(tier => tier.rate)', 'row.inner'])(
  'a list that many rows share is converted once for %s',
  (read) => {
    const rate = jest.fn(() => 1)
    const tiers = Array.from({ length: 300 }, () => Object.defineProperty({}, 'rate', { enumerable: true, get: rate }))
    const rows = Array.from({ length: 20 }, () => ({ tier: 0, tiers, inner: { tiers } }))
    new Gab().run(`rows.map(row => ${read})`, { bindings: { rows } })
    expect(rate).toHaveBeenCalledTimes(300)
  },
)

test('a compiled rule finds its key in a record of another layout', () => {
  const rule = new Gab().compile('[order.price, order.len]', { params: ['order'] })
  const large = { id: 777, a: 1, b: 1, c: 1, d: 1, e: 1, f: 1, g: 1, price: 5 }
  expect([{ price: 1 }, large, large].map((order) => rule.eval({ order }))).toEqual([
    [1, 1],
    [5, 9],
    [5, 9],
  ])
})

test.each(['o.zip', 'o.push', 'o.at_via.unwrap'])('%s is no key read where there is no such key', async (source) => {
  const o = { x: 1 }
  const answer = new Gab().evalAsync(`Fibers.sleep(1); ${source}`, { bindings: { o } })
  o.x = 2
  expect(await answer).toEqual({ x: 1 })
})

test.each([
  '(o.total > 5).then(() => o.coupon).or(0)',
  '[o.total, o.self]',
  '[o.total, o.get(a:)]',
  'redefine.(); [o.total, o.note]',
])('a getter runs once for %s', (source) => {
  const total = jest.fn(() => 1)
  const gab = new Gab({ globals: { redefine: () => gab.def('note', types.record, (self) => self.values()) } })
  gab.eval(source, { bindings: { o: Object.defineProperty({ get: 1 }, 'total', { enumerable: true, get: total }) } })
  expect(total).toHaveBeenCalledTimes(1)
})

test('an error shows the values that fit, and … for a cycle or a getter that was not read', () => {
  const messageFor = (o) => failureOf(() => new Gab().eval('o.x', { bindings: { o } })).message
  const long = { rows: Array(60).fill(1), z: 1 }
  expect(messageFor(long)).toBe(messageFor(fromJS(long)))
  expect(messageFor({ rows: [...Array(9).keys()].map(() => ({})), z: 1 })).toContain('z: 1')
  const inner = {}
  inner.up = inner
  const awkward = Object.defineProperty({ inner }, 'lazy', { enumerable: true, get: () => 1 })
  expect(messageFor(awkward)).toBe('{ inner: { up: … }, lazy: … } does not answer x:')
})

test('an empty object stays one when a redefinition gets to see it', () => {
  const gab = new Gab({ globals: { redefine: () => gab.def('a', types.record, (self) => self) } })
  expect(gab.eval('redefine.(); o.inner.has(x:); o.a', { bindings: { o: { inner: {} } } })).toEqual({ inner: {} })
})
