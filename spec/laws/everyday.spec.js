import fc from 'fast-check'
import { Gab } from 'gab-lang'
import { runs } from './arbitraries.js'

const gab = new Gab()
const numbers = fc.array(fc.integer({ min: -3, max: 6 }))
const text = fc.string({ unit: fc.constantFrom('a', 'b', ',', ' ', '\t', '\n', '\r\n') })
const line = fc.string({ unit: fc.constantFrom('a', 'b', ','), maxLength: 8 })
const part = fc.string({ unit: fc.constantFrom('a', 'b', ','), minLength: 1, maxLength: 2 })
const orNull = (index) => (index < 0 ? null : index)
const byRank = (rank) => (a, b) => rank(a) - rank(b)

const OF_LISTS = {
  'includes(n)': (xs, n) => xs.includes(n),
  'index_of(n)': (xs, n) => orNull(xs.indexOf(n)),
  head: (xs) => xs.at(0) ?? null,
  last: (xs) => xs.at(-1) ?? null,
  'find(x => x > n)': (xs, n) => xs.find((x) => x > n) ?? null,
  sum: (xs) => xs.reduce((sum, x) => sum + x, 0),
  min: (xs) => (xs.length > 0 ? Math.min(...xs) : null),
  'max(x => x.abs)': (xs) => xs.toSorted(byRank((x) => -Math.abs(x))).at(0) ?? null,
  'count(x => x > n)': (xs, n) => xs.filter((x) => x > n).length,
  reverse: (xs) => xs.toReversed(),
  unique: (xs) => [...new Set(xs)],
  'flat_map(x => [x [n]])': (xs, n) => xs.flatMap((x) => [x, [n]]),
  'chunks(n + 1).flatten': (xs) => xs,
  'drop(n)': (xs, n) => xs.slice(n),
  'sort_desc(x => x.abs)': (xs) => xs.toSorted(byRank((x) => -Math.abs(x))),
  "join_with(', ')": (xs) => xs.join(', '),
  'group_by(x => x.abs).vals': (xs) =>
    [...new Set(xs.map(Math.abs))].map((key) => xs.filter((x) => Math.abs(x) === key)),
  'tally.vals': (xs) => [...new Set(xs)].map((key) => xs.filter((x) => x === key).length),
}

test.each(Object.entries(OF_LISTS))('%s agrees with arrays, on a list and on a channel', (send, expected) => {
  const source = `ch = Channels.make; Fibers.make(() => do xs.pipe(ch); ch.close end); [xs.${send}, ch.${send}]`
  fc.assert(
    fc.property(numbers, fc.nat(5), (xs, n) => {
      expect(gab.eval(source, { bindings: { xs, n } })).toEqual([expected(xs, n), expected(xs, n)])
    }),
    runs(50),
  )
})

test.each([
  ['s.split_all(p)', text, (s, p) => s.split(p)],
  ['s.lines', text, (s) => (s === '' ? [] : s.replace(/\r?\n$/, '').split(/\r?\n/))],
  ['s.words', text, (s) => s.match(/\S+/g) ?? []],
  ['[s.includes(p), s.index_of(p)]', line, (s, p) => [s.includes(p), orNull(s.indexOf(p))]],
  ['[s.pad_start(n p), s.pad_end(n), s.repeat(n)]', line, (s, p, n) => [s.padStart(n, p), s.padEnd(n), s.repeat(n)]],
])('%s agrees with strings', (source, strings, expected) => {
  fc.assert(
    fc.property(strings, part, fc.nat(9), (s, p, n) => {
      expect(gab.eval(source, { bindings: { s, p, n } })).toEqual(expected(s, p, n))
    }),
  )
})

test('rounding agrees with Intl.NumberFormat', () => {
  const amount = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.tuple(fc.integer(), fc.nat(6)).map(([digits, places]) => Number(`${digits}5e-${places}`)),
  )
  fc.assert(
    fc.property(amount, fc.nat(6), (x, places) => {
      const digits = { minimumFractionDigits: places, maximumFractionDigits: places }
      const expected = new Intl.NumberFormat('en', { ...digits, useGrouping: false, signDisplay: 'negative' }).format(x)
      expect(gab.eval('[x.to\\fixed(places), x.round(places) + 0]', { bindings: { x, places } })).toEqual([
        expected,
        Number(expected),
      ])
    }),
    runs(1000),
  )
})

test('indented JSON is as JSON.stringify writes it', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.nat(4), (data, indent) => {
      expect(gab.eval('data.to\\json(indent)', { bindings: { data, indent } })).toBe(JSON.stringify(data, null, indent))
    }),
  )
})

test('select delivers each value exactly once, among many putters and takers', () => {
  const source = `
    channels = (1 -> 3).map(() => Channels.make)
    take = (mine taken) => do
      (status _ value) = Channels.select(mine*)
      status.!.then(() => taken).else(() => take.(mine, taken.push(value)))
    end
    takers = choices.push([0 1 2]).map(indexes => Fibers.make(take, indexes.map(i => channels.(i)), []))
    putters = targets.map((indexes id) => Fibers.make () => indexes.each((i n) => channels.(i) <! (id * 100 + n)))
    putters.each(putter => putter.await)
    channels.each(channel => channel.close)
    takers.flat_map(taker => taker.await.unwrap).sort`
  const indexes = fc.array(fc.array(fc.nat(2), { minLength: 1, maxLength: 6 }), { maxLength: 5 })
  fc.assert(
    fc.property(indexes, indexes, (choices, targets) => {
      expect(gab.eval(source, { bindings: { choices, targets } })).toEqual(
        targets.flatMap((each, id) => each.map((_, n) => id * 100 + n)),
      )
    }),
  )
})
