import fc from 'fast-check'
import { fromJS, Gab, toJS, webStream } from 'gab-lang'
import { runs } from './arbitraries.js'
import { outcome, soup } from './programs.js'

const small = fc.integer({ min: 0, max: 5 })
const until = (items, test) => (items.some(test) ? items.findIndex(test) : items.length)

/** A transducer, and the array methods that do the same. */
const stage = fc.oneof(
  small.map((n) => [`map(x => x * ${n} + 1)`, (xs) => xs.map((x) => x * n + 1)]),
  small.map((n) => [`filter(x => x > ${n})`, (xs) => xs.filter((x) => x > n)]),
  small.map((n) => [`skip(x => x > ${n})`, (xs) => xs.filter((x) => x <= n)]),
  small.map((n) => [`take(${n})`, (xs) => xs.slice(0, n)]),
  small.map((n) => [`drop(${n})`, (xs) => xs.slice(n)]),
  small.map((n) => [
    `take_while(x => x > ${n})`,
    (xs) =>
      xs.slice(
        0,
        until(xs, (x) => x <= n),
      ),
  ]),
  small.map((n) => [`drop_while(x => x > ${n})`, (xs) => xs.slice(until(xs, (x) => x <= n))]),
  small.map((n) => [`interpose(${n})`, (xs) => xs.flatMap((x) => [n, x]).slice(1)]),
)

test('pipelines agree with array methods', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(9)), fc.array(stage, { minLength: 1, maxLength: 4 }), (xs, stages) => {
      const evaluate = (source) => new Gab().eval(source, { bindings: { xs } })
      const pipeline = stages.map(([source]) => `Transducers.${source}`).join(' |> ')
      expect(evaluate(`xs.collect([], ${pipeline})`)).toEqual(stages.reduce((items, [, apply]) => apply(items), xs))
      expect(evaluate('xs.map(x => x * 3).filter(x => x.odd).sort.reduce(0, (a x) => a * 2 + x)')).toBe(
        xs
          .map((x) => x * 3)
          .filter((x) => x % 2)
          .sort((a, b) => a - b)
          .reduce((a, x) => a * 2 + x, 0),
      )
    }),
  )
})

test('channels deliver each value exactly once, and each putter’s in order', () => {
  const source = `
    ch = Channels.make
    takers = busy.map(n => Fibers.make () => ch.map(x => do (1 -> n).each(() => 0); x end))
    counts.map((count id) => Fibers.make () => (1 -> count).each(n => ch <! [id n])).each(putter => putter.await)
    ch.close
    takers.map(taker => taker.await.unwrap)`
  fc.assert(
    fc.property(
      fc.array(fc.nat(8), { maxLength: 4 }),
      fc.array(fc.constantFrom(0, 3, 6000), { minLength: 1, maxLength: 4 }),
      (counts, busy) => {
        const taken = new Gab().eval(source, { bindings: { counts, busy } })
        const sent = counts.flatMap((count, id) => Array.from({ length: count }, (_, index) => [id, index + 1]))
        expect(taken.flat().sort()).toEqual(sent)
        for (const items of taken) expect(items.toSorted(([a], [b]) => a - b)).toEqual(items.toSorted())
      },
    ),
    runs(40),
  )
})

test('any text gives a result or a GabError, and nothing else', () => {
  fc.assert(
    fc.property(
      fc.oneof(
        fc.string({ unit: 'binary' }),
        soup,
        soup.map((text) => `x = 1; f = y => y; ${text}`),
      ),
      (text) => void outcome(text),
    ),
    runs(3000),
  )
})

test('JSON-like data comes back from Gab as it went in', () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'binary' }), (data) => {
      const expected = JSON.stringify(data)
      expect(JSON.stringify(toJS(fromJS(data)))).toBe(expected)
      expect(JSON.stringify(new Gab().eval('data.to\\json.as\\json.unwrap', { bindings: { data } }))).toBe(expected)
    }),
  )
})

test('as\\json accepts what JSON.parse does, and reads the same', () => {
  const pieces = [
    ...'{}[]",:\\ \n0159.-eE+',
    '"a"',
    '"b":',
    '{"a":1,',
    'true',
    'null',
    '"\\u00e9"',
    '0.1',
    '123456789012345678',
  ]
  const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''))
  const script = new Gab().compile('text.as\\json.then(value => [value]).else(() => [])', { params: ['text'] })
  const decimal = fc.tuple(fc.nat(1e9), fc.nat(1e7)).map((parts) => parts.join('.'))
  fc.assert(
    fc.property(fc.oneof(soup, decimal, fc.json()), (text) => {
      let expected = []
      try {
        expected = [JSON.parse(text)]
      } catch {
        // It is to be refused.
      }
      expect(script.eval({ text })).toEqual(expected)
    }),
    runs(3000),
  )
})

test('however a byte stream is cut up, recv and until give the same', async () => {
  const bytes = fc.array(fc.constantFrom(1, 2, 3), { maxLength: 40, size: 'max' })
  const request = fc.oneof(
    fc.nat(6),
    fc.array(fc.constantFrom(1, 2), { minLength: 1, maxLength: 3 }).map((delimiter) => Buffer.from(delimiter)),
  )
  const source = `requests.map(request => do
    (status payload) = request.is\\number.then(() => [stream.stream\\recv(request)]).else(() => [stream.until(request)]).*
    payload
  end)`
  await fc.assert(
    fc.asyncProperty(bytes, fc.array(fc.nat(40)), fc.array(request), async (all, cuts, requests) => {
      const edges = [0, ...cuts.toSorted((a, b) => a - b), all.length]
      const chunks = edges.slice(1).map((end, index) => Uint8Array.from(all.slice(edges[index], end)))
      let rest = Buffer.from(all)
      const expected = requests.map((each) => {
        const [length, skipped] = typeof each === 'number' ? [each, 0] : [rest.indexOf(each), each.length]
        if (length < 0 || length > rest.length) return 'End of stream'
        const taken = Uint8Array.from(rest.subarray(0, length))
        rest = rest.subarray(length + skipped)
        return taken
      })
      const stream = webStream({ readable: ReadableStream.from(chunks) })
      expect(await new Gab().evalAsync(source, { bindings: { stream, requests } })).toEqual(expected)
    }),
  )
})
