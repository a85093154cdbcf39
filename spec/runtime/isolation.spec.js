// Nothing that one run or interpreter leaves behind changes another's limits, errors or order of fibers.

import { fromJS, Gab, GabError } from 'gab-lang'
import { deferred, failureOf, rejectionOf } from '../support/helpers.js'

/** The least `limit` under which `source` runs, in a new interpreter each time. */
function needed(limit, source, globals) {
  const passes = (most) => {
    try {
      return Boolean(new Gab({ globals, limits: { [limit]: most } }).run(source))
    } catch (error) {
      if (error.code !== 'limit') throw error
      return false
    }
  }
  let [low, high] = [0, 2 ** 24]
  while (high - low > 1) {
    const middle = (low + high) / 2
    if (passes(middle)) high = middle
    else low = middle
  }
  return high
}

let fresh = 0
const WORK = [
  (name) => `'${name}'.to\\m`,
  (name) => `{ ${name}: 1, b: x }.put(b: 2)?`,
  (name) => `\\{ ${name}: }.make(1).has(${name}:)`,
  (name) => `'${name}, é\u0301 and more text than that'.len`,
  () => '{ big 1 }.has(big.slice(100))',
  () => '[big] == [big]',
  () => '(big.put(0 1)?, table.put(a: 1).seq\\next(k1:), table?)',
  () => '(1 -> 9).zip({}, Transducers.map(n => (n n))).put(bytes 1).has(bytes)',
  () => 'table.put(k1: 0).to\\json',
  () => '(+: .at(1), +: .at(1))',
]

describe.each(['steps', 'allocation'])('the %s that a run needs', (limit) => {
  test.each(WORK.map((write) => [write('…'), write]))(
    'for %s are the same the first time as later',
    (_source, write) => {
      const make = () => ({
        x: 1,
        big: fromJS(Array.from({ length: 100 }, (_, index) => [index])),
        table: fromJS(Object.fromEntries(Array.from({ length: 50 }, (_, index) => [`k${index}`, index]))),
        bytes: fromJS(new Uint8Array(500)),
      })
      const warm = needed(limit, write(`name${1000 + ++fresh}`), make())
      const cold = (most) => () =>
        new Gab({ globals: make(), limits: { [limit]: most } }).run(write(`name${1000 + ++fresh}`))
      expect(cold(warm)).not.toThrow()
      if (warm > 1) expect(cold(warm - 1)).toThrow('limit')
    },
  )
})

test('fibers take the same turns in every interpreter', () => {
  const source =
    'a = atom:.make(0); Fibers.make(() => (1 -> 9000).each(n => a.atom\\reset(n))); Fibers.make(() => a.atom\\deref).await.unwrap'
  expect(new Set([1, 2, 3].map(() => new Gab().eval(source))).size).toBe(1)
})

test('a block that comes out of two runs has the limits of each', () => {
  const session = new Gab().session()
  const free = session.eval('count = n => (1 -> n).collect.len')
  const bounded = session.eval('count', { limits: { steps: 100 } })
  expect([failureOf(() => bounded(1000)).code, free(1000), session.eval('count')(1000)]).toEqual(['limit', 1000, 1000])
})

test('a block that two runs have lent counts against each', async () => {
  const gate = deferred()
  const session = new Gab({ globals: { later: async (f) => (await gate.promise, f(1000)) } }).session()
  session.run('count = n => (1 -> n).collect.len')
  const runs = [
    session.evalAsync('later.(count)'),
    rejectionOf(session.evalAsync('later.(count)', { limits: { steps: 100 } })),
  ]
  gate.resolve()
  expect(await Promise.all(runs)).toEqual([1000, expect.objectContaining({ code: 'limit' })])
})

test.each([(error) => error, Object.freeze])(
  'an error that the host throws twice has a place each time %#',
  async (treat) => {
    class Refusal extends GabError {
      status = 403
    }
    const shared = treat(new Refusal('panic', 'no'))
    const globals = {
      refuse: () => {
        throw shared
      },
      reject: () => Promise.reject(shared),
    }
    const errors = [
      failureOf(() => new Gab({ globals }).eval("'secret'; refuse.()")),
      failureOf(() => new Gab({ globals }).eval('\nrefuse.()')),
      await rejectionOf(new Gab({ globals }).evalAsync('\n\nreject.()')),
    ]
    expect(errors.map((error) => [error.location.line, error.trace.length, error.format().includes('secret')])).toEqual(
      [
        [1, 1, true],
        [2, 1, false],
        [3, 1, false],
      ],
    )
    expect(errors.every((error) => error instanceof Refusal && error.status === 403)).toBe(true)
  },
)

test('reading a joined string pays for making it whole, once', () => {
  const session = new Gab({ limits: { steps: 200_000 } }).session()
  session.run("big = (1 -> 19).reduce('ab', s => s + s)")
  for (const read of ["has\\prefix('a')", "has\\suffix('x')", 'trim', "split('b')", "< 'b'", "has\\sub('a')"]) {
    const repeated = (text) => () => session.run(`text = big + 'x'; (1 -> 100).each(() => ${text} .${read})`)
    expect([read, failureOf(repeated("(big + 'x')")).code]).toEqual([read, 'limit'])
    expect(repeated('text')).not.toThrow()
  }
})

describe('a limit leaves nothing half done', () => {
  /** Runs `source` with ever more steps until it gets through, and calls `check` after each failure. */
  function interruptEverywhere(gab, source, check) {
    for (let steps = 0; ; steps++) {
      try {
        return gab.run(source, { limits: { steps } })
      } catch (error) {
        expect(error.code).toBe('limit')
        check()
      }
    }
  }

  test.each([
    ['p: .defclass(x:, default:, { a: 1, b: 2 })', '[make: .has(p:), a: .has({ x: 1 }), b: .has({ x: 1 })]'],
    ['m: .defcase { a: 1, b: 2, c: 3 }', '[a: b: c:].map(x => m: .has(x))'],
  ])('%s defines all or nothing', (source, probe) => {
    const gab = new Gab()
    interruptEverywhere(gab, source, () => expect(new Set(gab.eval(probe)).size).toBe(1))
  })

  test.each([
    ['ch >!', 'ch <! (1 -> 200).collect.*'],
    ['Channels.select(ch)', 'ch <! (1 -> 200).collect.*'],
    ['ch <! (1 -> 200).collect.*', 'ch >!'],
  ])("another run's %s is served, or still waits", async (waits, serves) => {
    const gab = new Gab()
    const ch = gab.channel()
    gab.addGlobals({ ch })
    const other = gab.runAsync(waits)
    for (let steps = 0; steps < 1000; steps++) {
      try {
        gab.run(serves, { limits: { steps } })
      } catch {
        // It passes its limit at first, and has nobody to serve in the end.
      }
    }
    ch.close()
    expect((await other).length).toBe(waits.includes('<!') ? 1 : waits.includes('select') ? 202 : 201)
  })
})
