// The host's everyday objects.

import { reactive, ref } from '@vue/reactivity'
import { boxType, fromJS, Gab, message, show, toJS, types } from 'gab-lang'
import { Record } from 'immutable'
import { failureOf } from '../support/helpers.js'

const evaluate = (source, bindings) => new Gab().eval(source, { bindings })

test('a Date goes back as a Date, with the time it had when it was passed', () => {
  const date = new Date('2026-01-01')
  const [same, later] = evaluate('[date, date + 1000]', { date })
  expect([same === date, later]).toEqual([true, new Date('2026-01-01T00:00:01Z')])
  expect(evaluate('spoil.(); date + 0', { date, spoil: () => date.setFullYear(1999) })).toEqual(new Date('2026-01-01'))
  expect(failureOf(() => evaluate('date < date', { date: new Date('soon') })).hints).toEqual([
    expect.stringContaining('invalid'),
  ])
})

test('a definition for boxes still answers for dates and sets', () => {
  const gab = new Gab()
  gab.defmodule(types.box, { year: () => 'mine', len: () => 'mine' })
  expect(gab.eval('[date.year, set.len]', { bindings: { date: new Date(), set: new Set() } })).toEqual(['mine', 'mine'])
})

test.each([new Set([1, 2]), Float32Array.of(1, 2), BigInt64Array.of(1n, 2n)])(
  '%p is a sequence with a len',
  (things) => {
    const [back, ...answers] = evaluate(
      '[things, things.len, things.map(n => n * 2), things == again, things.to\\json]',
      { things, again: things },
    )
    expect([back === things, ...answers]).toEqual([true, 2, [2, 4], true, '[1,2]'])
  },
)

test('a Set is a snapshot, and one that cannot be converted can still be passed on', () => {
  const set = new Set(['a'])
  expect(evaluate("add.('b'); set.collect", { set, add: (member) => void set.add(member) })).toEqual(['a'])
  const looped = { set }
  set.add(Object.assign(looped, { looped }))
  expect(evaluate('set', { set })).toBe(set)
  expect(failureOf(() => evaluate('set.to\\json', { set })).message).toContain('holds itself')
  const member = { n: 1 }
  expect(evaluate('bump.(); set.map(x => x.n)', { set: new Set([member]), bump: () => member.n++ })).toEqual([1])
})

test('an Immutable.Record is a record', () => {
  expect(show(fromJS(Record({ a: 1, b: [2] })({ a: 3 })))).toBe('{ a: 3, b: [2] }')
})

describe('expose', () => {
  class Parcel {
    kg = 2
    secret = 'no'
    #side = 3
    get heavy() {
      return this.kg > 1
    }
    volume(factor = 1) {
      return this.#side ** 3 * factor
    }
  }
  class Crate extends Parcel {}
  class Letter {
    kg = 0.1
  }
  const gab = new Gab({ globals: { parcel: new Parcel(), crate: new Crate(), letter: new Letter() } })
  gab.expose(Parcel, ['kg', 'heavy', 'volume'])

  test('lets scripts read just those fields, getters and methods', () => {
    expect(gab.eval('[parcel.kg, parcel.heavy, parcel.volume, crate.volume(2), kg: .has letter]')).toEqual([
      2,
      true,
      27,
      54,
      false,
    ])
    expect(gab.eval('parcel')).toBeInstanceOf(Parcel)
  })

  test.each([
    ['parcel.secret', 'Parcel'],
    ['[parcel letter].map(thing => thing.kg)', 'Letter'],
  ])('%s names its class, and points to expose', (source, name) => {
    expect(failureOf(() => gab.eval(source))).toMatchObject({
      code: 'missing-specialization',
      message: expect.stringContaining(name),
      hints: [expect.stringContaining(`gab.expose(${name}, `)],
    })
  })

  test('reaches no other instance, interpreter or name', () => {
    expect(failureOf(() => gab.eval('kg: .at(parcel).unwrap.(letter)')).code).toBe('type-mismatch')
    expect(failureOf(() => evaluate('parcel.kg', { parcel: new Parcel() })).code).toBe('missing-specialization')
    for (const args of [
      [Parcel, ['constructor']],
      [Parcel, 'kg'],
      [new Parcel(), ['kg']],
    ])
      expect(failureOf(() => gab.expose(...args)).code).toBe('type-mismatch')
  })
})

test('a method of a plain object gets its this', () => {
  const make = (rate) => ({ rate, tax })
  function tax(amount) {
    return amount * this.rate
  }
  expect(
    evaluate('[a.tax.(10), [a b].map(each => each.tax.(1)), a.tax == b.tax, a.tax]', { a: make(2), b: make(3) }),
  ).toEqual([20, [2, 3], true, tax])
})

describe('a promise among the data', () => {
  test('answers await', async () => {
    const bindings = { data: { fine: Promise.resolve({ a: 1 }), broken: Promise.reject(new Error('gone')) } }
    bindings.data.broken.catch(() => {})
    expect(await new Gab().evalAsync('[data.fine.await.unwrap.a, data.broken.await.first]', { bindings })).toEqual([
      1,
      'gone',
    ])
  })

  test.each(['p.then(() => 1)', 'p.then(() => 1).else(() => 2)', 'p.or(1)', 'p.!', 'p.assert', '[1].filter(() => p)'])(
    'is no condition in %s',
    (source) => {
      expect(failureOf(() => evaluate(source, { p: Promise.resolve(false) }))).toMatchObject({
        code: 'type-mismatch',
        hints: [expect.stringContaining('await')],
        location: { column: source.startsWith('p') ? 2 : 4 },
      })
    },
  )
})

test('interpreters, scripts, values and data work inside Vue’s ref and reactive', () => {
  const gab = ref(new Gab())
  const state = reactive({
    script: gab.value.compile('order.tags.map(tag => tag + record.a)', { params: ['order', 'record'] }),
    session: gab.value.session(),
    type: boxType('app\\thing'),
    record: fromJS({ a: '!' }),
    order: { tags: new Set(['x']) },
  })
  expect([state.script.eval(state), state.session.eval('1 + 1'), state.record.get(message('a'))]).toEqual([
    ['x!'],
    2,
    '!',
  ])
  expect(toJS(state.type.wrap(5))).toBe(5)
})
