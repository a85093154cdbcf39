import fc from 'fast-check'
import { fromJS, Gab, message, show } from 'gab-lang'
import { hash, is, OrderedMap } from 'immutable'
import { copyOf, plainValue, record, toRecord, value } from './arbitraries.js'

const gab = new Gab()
const send = (receiver, name, ...args) => gab.send(receiver, name, ...args)
const one = (...args) => send(...args)[0]
const [OK, NONE, NIL] = ['ok', 'none', 'nil'].map(message)

/** Compares as text, so that the laws do not rest on the equality that some of them test. */
const shown = (values) => [...values].map((each) => show(each))
const expectSame = (actual, expected) => expect(shown([actual].flat())).toEqual(shown([expected].flat()))

function law(name, arbitraries, holds) {
  test(name, () => fc.assert(fc.property(...arbitraries, (...args) => void holds(...args))))
}

law('at finds what put put, under an equal key', [record, value, value], (r, k, v) => {
  expectSame(send(one(r, 'put', k, v), 'at', copyOf(k)), [OK, v])
})

law('the second put of a key wins', [record, value, value, value], (r, k, v, w) => {
  expectSame(one(one(r, 'put', k, v), 'put', copyOf(k), w), one(r, 'put', k, w))
})

law('put leaves other keys, and the old record, alone', [record, value, value], (r, k, v) => {
  const before = show(r)
  const changed = one(r, 'put', k, v)
  expect(show(r)).toBe(before)
  for (const [key, old] of r) if (show(key) !== show(k)) expectSame(one(changed, '', key), old)
})

law('pop undoes push', [record, value], (r, v) => {
  fc.pre(!r.has(r.size))
  expectSame(send(one(r, 'push', v), 'pop'), [OK, r, v, r.size])
})

law('at_via finds what put_via put', [record, value, fc.array(value, { maxLength: 3 }), value], (r, first, rest, v) => {
  fc.pre(!r.has(first))
  expectSame(send(one(r, 'put_via', first, ...rest, v), 'at_via', first, ...rest), [OK, v])
})

law('put_by puts what the block makes of the old value', [record, value], (r, k) => {
  expectSame(one(r, 'put_by', k, gab.run('old => [old]')[0]), one(r, 'put', k, [r.get(k) ?? NIL]))
})

law(
  'keys, vals and len agree, in the order of putting',
  [fc.uniqueArray(fc.tuple(value, value), { selector: ([k]) => show(k) })],
  (pairs) => {
    const r = pairs.reduce((grown, [k, v]) => one(grown, 'put', k, v), fromJS([]))
    expectSame(
      one(r, 'keys').values(),
      pairs.map(([k]) => k),
    )
    expectSame(
      one(r, 'vals').values(),
      pairs.map(([, v]) => v),
    )
    expect(one(r, 'len')).toBe(pairs.length)
  },
)

law('take removes one pair and keeps the order of the rest', [record, fc.nat()], (r, position) => {
  fc.pre(r.size > 0)
  const pairs = [...r]
  const [[k, v]] = pairs.splice(position % r.size, 1)
  expectSame(send(r, 'take', k), [toRecord(pairs), v])
})

law('equal values are one key, and hash alike', [value], (v) => {
  expect(is(v, copyOf(v))).toBe(true)
  expect(hash(v)).toBe(hash(copyOf(v)))
})

law('== holds just when two values show alike', [plainValue, plainValue], (a, b) => {
  expect(one(a, '==', copyOf(a))).toBe(message('true'))
  expect(one(a, '==', b)).toBe(message(String(show(a) === show(b))))
})

law('the same keys give the same shape', [record, record], (r, other) => {
  expect(one(toRecord(r.keys().map((k) => [copyOf(k), 0])), '?')).toBe(one(r, '?'))
  expect(one(r, '?') === one(other, '?')).toBe(show(one(r, 'keys')) === show(one(other, 'keys')))
})

law('a record made from its shape is like any other', [record, value, value], (r, k, v) => {
  const made = () => one(r.shape, 'make', ...r.values())
  expectSame(made(), r)
  expect(is(made(), r) && hash(made()) === hash(r)).toBe(true)
  for (const key of [k, ...r.keys()]) expectSame(send(made(), 'at', key), send(r, 'at', key))
  expectSame([one(made(), 'put', k, v), ...send(made(), 'pop')], [one(r, 'put', k, v), ...send(r, 'pop')])
})

law('show reads back', [plainValue], (v) => {
  expect(one(gab.run(show(v))[0], '==', v)).toBe(message('true'))
})

// Few keys, most of them small numbers, so that records keep turning from lists into keyed records and back.
const NAMES = [...'abcde']
const name = fc.constantFrom(...NAMES.map(message))
const key = fc.oneof(fc.integer({ min: 0, max: 6 }), fc.constantFrom('0', 0.5, -1, fromJS([1])), name, name)
const operation = fc.oneof(
  fc.tuple(fc.constant('put'), key, fc.nat(9)),
  fc.tuple(fc.constant('push'), fc.nat(9)),
  fc.tuple(fc.constantFrom('take', 'take', 'at', 'seq\\next'), key),
  // A record that has been asked for its shape remembers where its keys are, and later operations go by that.
  fc.tuple(fc.constantFrom('pop', '?', '?')),
)

const start = fc.constantFrom(0, 3, 40).chain((length) => {
  const numbers = Array.from({ length }, (_, index) => index)
  const keyed = numbers.map((index) => [message(NAMES[index] ?? `k${index}`), index])
  return fc.constantFrom(
    [...numbers.entries()],
    keyed,
    NAMES.map((each) => [message(each), 0]),
  )
})

/** One send for each name, which remembers where its key was in the last record that it saw. */
const keyReads = NAMES.map((each) => [message(each), gab.run(`r => r.${each}`)[0]])

/** Each answers the next model, and what the send should answer given the record for that model. */
const MODEL = {
  put: (map, k, v) => [map.set(k, v), (r) => [r]],
  push: (map, v) => [map.set(map.size, v), (r) => [r]],
  take: (map, k) => [map.remove(k), (r) => [r, map.get(k, NIL)]],
  at: (map, k) => [map, () => (map.has(k) ? [OK, map.get(k)] : [NONE])],
  '?': (map) => [map, () => [toRecord(map).shape]],
  pop: (map) => [map.butLast(), (r) => (map.size > 0 ? [OK, r, map.last(), map.keySeq().last()] : [NONE, r])],
  'seq\\next'(map, k) {
    const next = map.has(k) ? map.keySeq().get(map.keySeq().indexOf(k) + 1) : undefined
    return [map, () => (next === undefined ? [NONE] : [OK, next, map.get(next), next])]
  },
}

law(
  'any run of operations agrees with a plain OrderedMap',
  [start, fc.array(operation, { maxLength: 60, size: 'max' })],
  (pairs, operations) => {
    let actual = toRecord(pairs)
    let model = OrderedMap(pairs)
    for (const [name, ...args] of operations) {
      const [next, answer] = MODEL[name](model, ...args)
      const answered = send(actual, name, ...args)
      model = next
      actual = answered.find((each, index) => index <= (name === 'pop' ? 1 : 0) && each.kind === 'record') ?? actual
      expectSame(answered, answer(actual))
      expectSame([...actual].flat(), [...model].flat())
      for (const [k, read] of keyReads) if (model.has(k)) expect(gab.call(read, actual)).toEqual([model.get(k)])
      expect(actual.toOrderedMap().equals(model)).toBe(true)
      expect(actual.isList).toBe(model.keySeq().every((k, index) => k === index))
      expect(is(actual, toRecord(model))).toBe(true)
    }
  },
)
