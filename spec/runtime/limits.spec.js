import { Gab, types } from 'gab-lang'
import { hash } from 'immutable'
import { toMapKey } from '../../lib/values/record/map-key.js'
import { deferred, delay, failureOf, inOwnProcess, rejectionOf } from '../support/helpers.js'

const SPIN = 'spin = () => spin.(); spin.()'
const NEST = 'nest = () => (1 -> 60).reduce([], a => [a a]);'

test('a list nested on itself 60 times is compared, hashed and handed over, even with no limits', () => {
  const [isEqual, isFound, nested] = new Gab().eval(`${NEST} [nest.() == nest.(), { nest.() 1 }.has(nest.()), nest.()]`)
  expect([isEqual, isFound, nested.length]).toEqual([true, true, 2])
})

test('converting the result counts', () => {
  const gab = new Gab({ limits: { steps: 10_000 } })
  expect(gab.run(`${NEST} nest.()`)).toHaveLength(1)
  expect(failureOf(() => gab.eval(`${NEST} nest.()`)).code).toBe('limit')
})

test('allocation caps memory, and lets a loop that makes nothing run', () => {
  const gab = new Gab({ limits: { allocation: 100_000 } })
  expect(gab.eval('loop = n => (n == 0).then(() => 0).else(() => loop.(n - 1)); loop.(200000)')).toBe(0)
  expect(failureOf(() => gab.eval('(1 -> 10000).reduce([], (xs x) => xs.push x)')).message).toContain(
    'allocation limit of 100000',
  )
  expect(failureOf(() => gab.eval('f = n => 1 + f.(n); f.(0)')).message).toContain('allocation')
})

const HOLEY = 'r = (1 -> 2000).reduce({}, (r i) => r.put(i i)); r = (1 -> 1000).reduce(r, (r i) => r.take(i))'

test.each([
  [
    'strings that a transducer keeps from join',
    `
    transduce\\wrap: .def(grab:, r => do kept: .def(r.cons 0); r end); ['a'].join('', grab: |> Transducers.drop 0)
    big = (1 -> 17).reduce('x', s => s + s)`,
    "0.kept.(0).reduce\\step(big 'y')",
    { allocation: 1e6 },
  ],
  ['a map that copies itself', HOLEY, 'r.take 1500', { allocation: 1e6 }],
  ['the holes in a map', HOLEY, 'r.any(() => true:)', { steps: 20_000 }],
  ['a module that fails', '', "Fibers.make(() => 'broken'.use).await", { steps: 50_000 }],
])('%s count', (_what, setUp, repeated, limits) => {
  const session = new Gab({ modules: { broken: `${'1 '.repeat(500)} unbound` } }).session()
  session.run(setUp)
  expect(session.eval(`${repeated}; 1`, { limits })).toBe(1)
  expect(failureOf(() => session.run(`(1 -> 100).each(() => ${repeated})`, { limits })).code).toBe('limit')
})

test('keys that Immutable.js would give one hash do not get one', () => {
  const texts = Array.from({ length: 512 }, (_, bits) =>
    [...(512 + bits).toString(2)].map((bit) => ['Aa', 'BB'][bit]).join(''),
  )
  const numbers = Array.from({ length: 512 }, (_, index) => 0.5 + index * 2 ** -45)
  for (const keys of [texts, numbers]) expect(new Set(keys.map((key) => hash(toMapKey(key)))).size).toBeGreaterThan(500)
})

test('a long join pays for its length, not the square of it', () => {
  const source = "(1 -> 5000).map(() => 'abcdefghi').join('', Transducers.interpose ' ' |> Transducers.drop 1).len"
  expect(new Gab({ limits: { allocation: 5e6 } }).eval(source)).toBe(49_990)
})

test('a tight limit does not hide a mistake', () => {
  const gab = new Gab({ limits: { steps: 10, allocation: 2000 } })
  expect(failureOf(() => gab.eval("'a'.lne")).hints).toEqual(['did you mean len:?'])
})

test('an old fiber that a failing run wakes goes down with it', async () => {
  const tick = jest.fn()
  const session = new Gab({ globals: { tick } }).session()
  session.run('ch = Channels.make; old = Fibers.make(() => do ch.>!.unwrap.await; tick.() end)')
  failureOf(() => session.run('ch <! Fibers.make(() => Channels.make >!); Fibers.make(() => 1).await; 1.nope'))
  await delay(10)
  expect([tick.mock.calls.length, session.eval('old.await.first')]).toEqual([
    0,
    'The fiber was dropped, because its run failed',
  ])
})

test('a block stays usable after the run that lent it has timed out', async () => {
  const gab = new Gab({ globals: { hold: () => deferred().promise } })
  const [block] = gab.run('n => (1 -> n).collect.len')
  await rejectionOf(gab.evalAsync('hold.(block)', { bindings: { block }, limits: { timeMs: 200, steps: 100 } }))
  expect([gab.call(block, 2), failureOf(() => gab.call(block, 1000)).code]).toEqual([[2], 'limit'])
})

test('steps are counted alike each time, anew for each run, and can be raised for one', () => {
  const gab = new Gab({ limits: { steps: 1000 } })
  const count = (n) => `(1 -> ${n}).reduce(0, (a b) => a + b)`
  for (let run = 0; run < 5; run++) expect(gab.eval(count(400))).toBe(80_200)
  expect(failureOf(() => gab.eval(count(600)))).toMatchObject({ code: 'limit', location: { line: 1, column: 11 } })
  expect(gab.eval(count(600), { limits: { steps: Infinity } })).toBe(180_300)
})

test('depth counts the frames of one fiber, and tail calls take none', () => {
  const gab = new Gab({ limits: { depth: 50 } })
  const sum = 'sum = n => (n == 0).then(() => 0).else(() => n + sum.(n - 1));'
  expect(gab.eval(`${sum} sum.(49)`)).toBe(1225)
  expect(failureOf(() => gab.eval(`${sum} sum.(50)`)).code).toBe('limit')
  expect(gab.eval('loop = n => (n == 0).then(() => 0).else(() => loop.(n - 1)); loop.(5000)')).toBe(0)
})

test('a block that comes out as a function keeps the limits of its run', () => {
  const count = new Gab().eval('n => (1 -> n).collect.len', { limits: { steps: 100 } })
  expect([count(10), failureOf(() => count(1000)).code, count(10)]).toEqual([10, 'limit', 10])
})

test('await cannot catch a limit', () => {
  expect(
    failureOf(() => new Gab({ limits: { steps: 50_000 } }).eval(`Fibers.make(() => do ${SPIN} end).await; 'caught'`))
      .code,
  ).toBe('limit')
})

test.each(['Fibers.sleep 1e12', 'never.()', 'ch >!'])('the time limit fires during %s', async (source) => {
  const gab = new Gab({ limits: { timeMs: 20 } })
  const error = await rejectionOf(
    gab.evalAsync(source, { bindings: { never: () => deferred().promise, ch: gab.channel() } }),
  )
  expect(error).toMatchObject({ code: 'limit', message: expect.stringContaining('20 ms') })
})

test('the time limit is checked after each slow host call', () => {
  let calls = 0
  const slow = () => (calls++, Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30))
  expect(
    failureOf(() => new Gab().eval('(1 -> 1000).each(slow)', { bindings: { slow }, limits: { timeMs: 50 } })).code,
  ).toBe('limit')
  expect(calls).toBeLessThanOrEqual(2)
})

test('a fiber left from an earlier run counts against the run that wakes it', () => {
  const session = new Gab().session()
  session.run(`ch = Channels.make; Fibers.make(() => do ch >!; ${SPIN} end)`)
  expect(failureOf(() => session.run('ch <! 1', { limits: { steps: 50_000 } })).code).toBe('limit')
  expect(session.eval('ch.is\\open')).toBe(true)
})

describe('calls from the host back into the script', () => {
  function reentrant(limits) {
    const gab = new Gab({ limits })
    gab.def('now', types.block, (block) => gab.call(block)[0])
    gab.def('later', types.block, async (block) => (await null, (await gab.callAsync(block))[0]))
    gab.def('forgiving', types.block, (block) => void failureOf(() => gab.call(block)))
    return gab
  }

  test.each(['now', 'later'])('cannot go on for ever (%s)', async (way) => {
    const gab = reentrant()
    expect((await rejectionOf(gab.evalAsync(`f = () => f.${way}; f.()`))).code).toBe('limit')
    expect(await gab.evalAsync(`(() => 3).${way}`)).toBe(3)
  })

  test.each(['now', 'later'])('spend the steps of the run that made them (%s)', async (way) => {
    const source = `(1 -> 100).each(() => (() => (1 -> 100).each(() => 0)).${way})`
    expect((await rejectionOf(reentrant().evalAsync(source, { limits: { steps: 5000 } }))).code).toBe('limit')
  })

  test('cannot win steps by having the error swallowed', () => {
    expect(failureOf(() => reentrant({ steps: 5000 }).eval(`(() => do ${SPIN} end).forgiving; 1`)).code).toBe('limit')
  })

  test('end with the run that made them', async () => {
    const gab = reentrant()
    let ticks = 0
    const source = '(() => (1 -> Numbers.Infinity).each(() => do Fibers.sleep 1; tick.() end)).later'
    await rejectionOf(gab.evalAsync(source, { bindings: { tick: () => ticks++ }, signal: AbortSignal.timeout(20) }))
    const atEnd = ticks
    await delay(20)
    expect(ticks).toBe(atEnd)
  })

  test('are bounded even when the host starts a fresh run after each await', async () => {
    const code = await inOwnProcess(`
      const gab = new Gab({ globals: { again: async () => { await null; return script.evalAsync() } } })
      const script = gab.compile('again.()')
      return codeOf(() => script.evalAsync())`)
    expect(code).toBe('limit')
  })
})

test.each([{ step: 1 }, { steps: -1 }, { timeMs: '5' }, { depth: NaN }])('%j is refused', (limits) => {
  expect(failureOf(() => new Gab({ limits })).code).toBe('type-mismatch')
  expect(failureOf(() => new Gab().eval('1', { limits })).code).toBe('type-mismatch')
})
