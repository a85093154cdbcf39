// Converting the host's data is not metered, so its work must be bounded by the size of the data, whatever the script.

import { inOwnProcess } from '../support/helpers.js'

const LIMITS = '{ steps: 1e6, timeMs: 20000, allocation: 5e7 }'
const outcome = (source, data) =>
  inOwnProcess(
    `${data}
    try { return new Gab({ limits: ${LIMITS} }).eval(${JSON.stringify(source)}, { bindings: { o } }) } catch (error) { return error.code }`,
    256,
  )

const nested = (depth) => (depth === 0 ? 'o.total' : `o.items.map(i => do o = i.order; ${nested(depth - 1)} end).len`)
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index))
/** Each of these is another path to the same object. */
const paths = (count) => many(count, (index) => `o${[...index.toString(2)].map((bit) => '.' + 'ab'[bit]).join('')}`)
const ROWS = 'const rows = Array.from({ length: 20000 }, (_, price) => ({ price }));'
const THROUGH_EVERY_PATH = `(o.rows.len < 0).then(() => [${paths(2000).map((path) => `${path}.rows.sum(r => r.price)`)}])`

test.each([
  ['a cycle', 'const o = { total: 1, items: [] }; while (o.items.length < 10) o.items.push({ order: o })'],
  [
    'shared parts',
    'let o = { total: 1 }; for (let n = 0; n < 11; n++) o = { items: Array.from({ length: 10 }, () => ({ order: o })) }',
  ],
])('blocks nested eleven deep over %s', async (_what, data) => {
  expect(await outcome(nested(11), data)).toBe('limit')
  expect(await outcome(`false:.then(() => ${nested(11)})`, data)).toBe(false)
})

test('two thousand paths to one long list', async () => {
  const shared = `${ROWS} let o = { rows }; for (let n = 0; n < 12; n++) o = { a: o, b: o, rows }`
  expect(await outcome(THROUGH_EVERY_PATH, shared)).toBe(false)
  expect(await outcome(THROUGH_EVERY_PATH, `${ROWS} const o = { rows }; o.a = o.b = o`)).toBe('limit')
})

test('a long way round a small cycle, for each of many rows', async () => {
  const data =
    'const o = Array.from({ length: 20000 }, (_, id) => { const order = { id }; order.invoice = { order }; return order })'
  expect(await outcome(`o.map(r => r${'.invoice.order'.repeat(60)}.id).len`, data)).toBe('limit')
})

test('thousands of keys that no row has', async () => {
  const source = `(o.len < 0).then(() => o.map(r => [${many(5000, (index) => `r.k${index}`)}]))`
  expect(
    await outcome(source, 'const o = Array.from({ length: 200000 }, (_, price) => ({ price })); o[0].up = o'),
  ).toBe(false)
})

test.each([
  'Object.fromEntries(Array.from({ length: 50000 }, (_, n) => ["k" + n, n]))',
  'new Uint8Array(1e6)',
  'new Float64Array(1e5)',
  'new Set(Array(1e5).keys())',
  'new Map(Array(1e5).fill(0).entries())',
])('rows that all hold one %s', async (shared) => {
  const data = `const shared = ${shared}; const o = Array.from({ length: 50000 }, () => ({ shared }))`
  expect(await outcome('[o].len', data)).toBe(1)
  expect(await outcome('(o.len < 0).then(() => o.map(r => [r.missing, r.shared.missing]))', data)).toBe(false)
})
