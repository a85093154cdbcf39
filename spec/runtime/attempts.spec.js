// try, timeout, retry and map_concurrent, as the host sees them.

import { Gab, GabError } from 'gab-lang'
import { deferred, delay, failureOf, rejectionOf } from '../support/helpers.js'

const throwing = (thrown) => () => {
  throw thrown
}

describe('try', () => {
  const caught = (thrown) => new Gab().eval('[f.try]', { bindings: { f: throwing(thrown) } }).slice(1)

  test('shows only the text, name, code and status of a host’s error', async () => {
    const error = Object.assign(new TypeError('refused'), { code: 'E_DOWN', status: 503, token: 'secret' })
    const about = { kind: 'host', name: 'TypeError', code: 'E_DOWN', status: 503 }
    expect(caught(error)).toEqual(['refused', about])
    expect(await new Gab().evalAsync('f.try.second', { bindings: { f: () => Promise.reject(error) } })).toEqual(about)
  })

  test.each([
    [Object.assign(new Error('a'), { code: { secret: 1 }, status: () => 1 }), { kind: 'host', name: 'Error' }],
    [Object.defineProperty(new Error('a'), 'code', { get: throwing(1) }), { kind: 'host', name: 'Error' }],
    ['a', { kind: 'host' }],
    [null, { kind: 'host' }],
    [new GabError('panic', 'a', { cause: { status: 1 } }), { kind: 'panic' }],
  ])('takes anything that is thrown: %#', (thrown, about) => {
    expect(caught(thrown)[1]).toEqual(about)
  })

  test('holds back no need to wait', () => {
    expect(failureOf(() => new Gab().run('(() => Fibers.sleep(1)).try')).code).toBe('needs-async')
  })

  test('a panic that is caught is paid for', () => {
    const source = '(1 -> 1000).each(() => (() => 1 + nil:).try)'
    expect(failureOf(() => new Gab().run(source, { limits: { steps: 100_000 } })).code).toBe('limit')
  })
})

describe.each(['spin.try', 'spin.retry(1000)', 'spin.timeout(60000)', '[1 2].map_concurrent(2, spin)'])(
  '%s',
  (send) => {
    const source = `spin = () => spin.(); ${send}; 'went on'.println`

    test.each([{ steps: 50_000 }, { timeMs: 30 }])('holds back no limit of %j', async (limits) => {
      const stdout = jest.fn()
      expect((await rejectionOf(new Gab({ stdout }).runAsync(source, { limits }))).code).toBe('limit')
      expect(stdout).not.toHaveBeenCalled()
    })

    test('holds back no abort', async () => {
      expect((await rejectionOf(new Gab().runAsync(source, { signal: AbortSignal.timeout(20) }))).code).toBe('aborted')
    })
  },
)

test('a sync run can retry and map, and refuses timeout before the block has begun', () => {
  const stdout = jest.fn()
  const gab = new Gab({ stdout })
  expect(gab.eval('[1 2].map_concurrent(2, n => (k => (k < n).if(err:, k)).retry(2))')).toEqual([1, 2])
  expect(failureOf(() => gab.run('(() => 1.println).timeout(5)')).code).toBe('needs-async')
  expect(stdout).not.toHaveBeenCalled()
})

test('a panic that is passed on has the trace of both fibers', async () => {
  const error = await rejectionOf(new Gab().runAsync('[1].map_concurrent(1, n =>\n  [n.nope])'))
  expect(error.trace.map(({ send, line }) => `${send} ${line}`)).toEqual(['nope 2', 'map_concurrent 1'])
})

test('after a panic, map_concurrent starts no more calls, and lets none act', async () => {
  const acts = []
  const source =
    "(1 -> 9).map_concurrent(3, n => do act.(n); (n == 2).then(() => 'no'.panicf); Fibers.sleep(1); act.(0) end)"
  await rejectionOf(new Gab().runAsync(source, { bindings: { act: (n) => acts.push(n) } }))
  expect(acts).toEqual([1, 2])
})

describe('gab.signal', () => {
  function setUp() {
    const signals = []
    const keep = () => void signals.push(gab.signal)
    const gab = new Gab({ globals: { keep, hang: () => (keep(), deferred().promise) } })
    return { gab, fired: () => signals.map(({ aborted }) => aborted) }
  }

  test.each([
    ['keep.(); hang.timeout(5)', [false, true]],
    ['(() => Fibers.make(hang).await).timeout(5)', [true]],
    ['f = Fibers.make(hang); Fibers.sleep(1); f.cancel', [true]],
    ["(() => [hang, () => 'no'.panicf].map_concurrent(2, f => f.())).try", [true]],
    ['keep.timeout(60000); [1].map_concurrent(1, keep)', [false, false]],
  ])('%s', async (source, expected) => {
    const { gab, fired } = setUp()
    await gab.runAsync(source)
    expect(fired()).toEqual(expected)
  })

  test.each([
    ['a panic', "keep.(); Fibers.make(hang); Fibers.sleep(1); 'no'.panicf", {}],
    ['a limit', 'Fibers.make(hang); hang.()', { limits: { timeMs: 100 } }],
  ])('fires for each fiber when the run ends in %s', async (_why, source, options) => {
    const { gab, fired } = setUp()
    await rejectionOf(gab.runAsync(source, options))
    expect(fired()).toEqual([true, true])
  })

  test('is refused where there is no telling which fiber is meant', async () => {
    const gab = new Gab({ globals: { late: () => delay(1).then(() => gab.signal) } })
    expect((await rejectionOf(gab.runAsync('late.()'))).message).toContain('before its first await')
  })
})

test.each([0, 60])('a block that the host calls after %d ms is given up with the call that had it', async (ms) => {
  const [stdout, outcome] = [jest.fn(), deferred()]
  const gab = new Gab({ stdout })
  gab.addGlobals({
    within: (block) => (ms > 0 ? delay(ms) : Promise.resolve()).then(() => gab.callAsync(block)).catch(outcome.resolve),
  })
  await gab.runAsync("(() => within.(() => do Fibers.sleep(60); 'late'.println end)).timeout(10)")
  expect((await outcome.promise).code).toBe('aborted')
  expect(stdout).not.toHaveBeenCalled()
})

test.each(['(() => each.(spin)).timeout(10)', '(() => (() => each.(spin)).timeout(60000)).timeout(10)'])(
  'a sync call back from the host is given up too: %s',
  async (source) => {
    const gab = new Gab({ globals: { each: (block) => block() } })
    expect(await gab.evalAsync(`spin = () => spin.(); ${source}.else(why => why)`)).toBe('Timed out')
  },
)
