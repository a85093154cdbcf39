import { getEventListeners } from 'node:events'
import { Gab, ok, types } from 'gab-lang'
import { deferred, delay, failureOf, inOwnProcess, rejectionOf } from '../support/helpers.js'

const SPIN = 'spin = () => spin.(); spin.()'

describe('a promise from the host', () => {
  const gab = new Gab()
  gab.def('slowly', types.number, (n) => delay(n % 3, n))

  test.each([
    ['[3 1 2].map(n => n.slowly * 2)', [6, 2, 4]],
    ['[3 1 2].sort(n => n.slowly)', [1, 2, 3]],
    ['{ a: 1 }.put_by(a: n => n.slowly + 1)', { a: 2 }],
    ['f = n => (n == 0).then(() => 7.slowly).else(() => 1 + f.(n - 1)); f.(5000)', 5007],
  ])('is awaited inside %s', async (source, expected) => {
    expect(await gab.evalAsync(source)).toEqual(expected)
  })

  test('parks only its own fiber, which does not go on before it settles', async () => {
    const { promise, resolve } = deferred()
    const log = []
    const run = gab.evalAsync("f = Fibers.make(() => log.(wait.())); Fibers.make(() => log.('other')); f.await", {
      bindings: { wait: () => promise, log: (entry) => log.push(entry) },
    })
    await delay(10)
    expect(log).toEqual(['other'])
    resolve('settled')
    await run
    expect(log).toEqual(['other', 'settled'])
  })

  test('that rejects is a panic with the reason as its cause', async () => {
    const cause = new RangeError('no such user')
    const bindings = { fetch: () => Promise.reject(cause) }
    expect(await rejectionOf(gab.evalAsync('1 + fetch.()', { bindings }))).toMatchObject({
      code: 'host',
      cause,
      location: { column: 10 },
    })
    expect(await gab.evalAsync('Fibers.make(fetch).await.first', { bindings })).toBe('no such user')
  })

  test.each([
    ['1.slowly', 'slowly:'],
    ['Fibers.make(() => Fibers.sleep 1).await; 1', 'sleep:'],
    ['ch >!', '>!:'],
  ])('or any other wait fails a sync run of %s, naming the send', (source, name) => {
    expect(failureOf(() => gab.eval(source, { bindings: { ch: gab.channel() } }))).toMatchObject({
      code: 'needs-async',
      message: expect.stringContaining(name),
    })
  })

  test('fails a sync call from inside a host function too', async () => {
    const error = await rejectionOf(
      gab.evalAsync('apply.(() => 1.slowly)', { bindings: { apply: (block) => block() } }),
    )
    expect(error.code).toBe('needs-async')
  })
})

test('a sync call from inside a host function can wait for a fiber of the run around it', () => {
  expect(
    new Gab().eval('ch = Channels.make; Fibers.make(() => ch <! 7); apply.(() => ch.>!.unwrap)', {
      bindings: { apply: (block) => block() },
    }),
  ).toBe(7)
})

test('runs overlap on one interpreter, each with its own limits and fate', async () => {
  const gab = new Gab({ globals: { pause: (ms) => delay(ms, ms) } })
  const outcomes = await Promise.allSettled([
    gab.evalAsync('pause.(20)'),
    gab.evalAsync(SPIN, { limits: { steps: 1e6 } }),
    gab.evalAsync('Channels.make >!'),
    gab.evalAsync('pause.(1)'),
  ])
  expect(outcomes.map(({ value, reason }) => value ?? reason.code)).toEqual([20, 'limit', 'deadlock', 1])
})

test('overlapping runs can meet on a channel, and deadlock only when all are stuck', async () => {
  const session = new Gab().session()
  session.run('a = Channels.make; b = Channels.make')
  expect(
    (await Promise.all([session.evalAsync('a.>!.unwrap'), session.evalAsync('Fibers.sleep 5; a <! 7; 0')]))[0],
  ).toBe(7)
  const errors = await Promise.all([rejectionOf(session.evalAsync('a >!')), rejectionOf(session.evalAsync('b >!'))])
  expect(errors.map(({ code }) => code)).toEqual(['deadlock', 'deadlock'])
})

test.each([SPIN, '(1 -> Numbers.Infinity).each(() => soon.())', '(1 -> Numbers.Infinity).join(0)'])(
  'timers fire while %s is busy, and a signal stops it',
  async (source) => {
    const controller = new AbortController()
    let ticks = 0
    const timer = setInterval(() => ++ticks === 3 && controller.abort('enough'), 1)
    const error = await rejectionOf(
      new Gab().evalAsync(source, { signal: controller.signal, bindings: { soon: async () => 0 } }),
    )
    clearInterval(timer)
    expect(error).toMatchObject({ code: 'aborted', cause: 'enough' })
  },
)

test('a signal stops a run that waits, or has not begun, and its listener is removed', async () => {
  const controller = new AbortController()
  const { signal } = controller
  const gab = new Gab()
  await gab.evalAsync('Fibers.sleep 1', { signal })
  expect(getEventListeners(signal, 'abort')).toEqual([])
  const runs = [1, 2].map(() => gab.evalAsync('Fibers.make(() => Fibers.sleep 1e9).await', { signal }))
  expect(getEventListeners(signal, 'abort')).toHaveLength(1)
  controller.abort()
  expect((await Promise.all(runs.map(rejectionOf))).map(({ code }) => code)).toEqual(['aborted', 'aborted'])
  expect((await rejectionOf(gab.evalAsync('1', { signal }))).code).toBe('aborted')
  expect(failureOf(() => gab.eval('1', { signal })).code).toBe('aborted')
})

test('the order of turns does not depend on the clock', async () => {
  const source =
    '[1 2 3].each(id => Fibers.make () => (1 -> 8).each(() => do (1 -> 3000).each(() => 0); note.(id) end))'
  const order = async (ms, method) => {
    const ids = []
    await new Gab()[method](source, {
      bindings: { note: (id) => ids.push(id) && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms) },
    })
    return ids.join('')
  }
  const expected = await order(0, 'eval')
  expect(expected).not.toMatch(/^1+2+3+$/)
  expect([await order(0, 'evalAsync'), await order(6, 'evalAsync')]).toEqual([expected, expected])
})

test('a failed run drops the fibers it started, and spares older ones', () => {
  const session = new Gab().session()
  session.run('ch = Channels.make; old = Fibers.make(() => ch.collect)')
  failureOf(() => session.run('young = Fibers.make(() => ch >!); ch <! 1; Fibers.make(() => 0).await; 1.nope'))
  expect(session.eval('ch <! 2; ch <! 3; ch.close; [old.await.unwrap, young.await.ok]')).toEqual([[1, 2, 3], false])
})

test('a dropped fiber lets go of an atom', async () => {
  const session = new Gab().session()
  session.run("atom = 'github.com/gab-language/cgab@0.1.4'.use('Atoms').make 1")
  await rejectionOf(session.evalAsync('atom.atom\\swap(() => Fibers.sleep 1e9)', { limits: { timeMs: 5 } }))
  expect(session.eval('atom.atom\\swap(n => n + 1)')).toBe(2)
})

test('no timer or unhandled rejection is left behind', async () => {
  const resources = await inOwnProcess(`
    const rejectLater = () => new Promise((_, reject) => setTimeout(reject, 5, new Error('too late')))
    const gab = new Gab({ globals: { rejectLater }, limits: { timeMs: 1e9 } })
    await gab.evalAsync('Fibers.sleep 1')
    await codeOf(() => gab.eval('rejectLater.()'))
    await codeOf(() => gab.evalAsync('Fibers.make(rejectLater); Fibers.make(() => Fibers.sleep 1e9); Fibers.sleep 0; 1.nope'))
    await codeOf(() => gab.evalAsync('${SPIN}', { signal: AbortSignal.timeout(30) }))
    await new Promise((resolve) => setImmediate(resolve))
    return process.getActiveResourcesInfo().filter((name) => name === 'Timeout')`)
  expect(resources).toEqual([])
})

describe('a host channel', () => {
  test('carries values both ways, and waiting on it is no deadlock', async () => {
    const gab = new Gab()
    const [input, output] = [gab.channel(), gab.channel()]
    const run = gab.evalAsync('input.each((a b) => output <! { sum: a + b }); output.close; 0', {
      bindings: { input, output },
    })
    await delay(5)
    void (async () => {
      for (const n of [1, 2]) await input.put(n, 10)
      input.close()
    })()
    const taken = []
    for await (const item of output) taken.push(item)
    expect([taken, await run, await output.take(), await input.put(1), input.isClosed]).toEqual([
      [{ sum: 11 }, { sum: 12 }],
      0,
      undefined,
      false,
      true,
    ])
  })

  test('wakes fibers that an earlier run left, and their panics go to stderr', async () => {
    let errors = ''
    const gab = new Gab({ stderr: (text) => (errors += text) })
    const ch = gab.channel()
    gab.run('Fibers.make(() => ch.each(n => ch <! (n * 2)))', { bindings: { ch } })
    expect([await ch.put(21), await ch.take()]).toEqual([true, 42])
    await ch.put('text')
    await delay(20)
    expect(errors).toContain("'text' does not answer *:")
  })

  test('gives a sync run what the host has already put', async () => {
    const gab = new Gab()
    const ch = gab.channel()
    const put = ch.put(ok(1))
    expect([gab.eval('[ch >!].len', { bindings: { ch } }), await put]).toEqual([3, true])
  })
})

test('nested runs that wait for each other are a deadlock', async () => {
  const gab = new Gab()
  gab.def('now', types.block, (block) => gab.call(block))
  gab.def('aside', types.block, (block) => void gab.callAsync(block).catch(() => {}))
  for (const source of ['(() => ch >!).now', '(() => ch >!).aside; ch >!']) {
    expect((await rejectionOf(gab.evalAsync(`ch = Channels.make; ${source}`))).code).toBe('deadlock')
  }
})

test('no fiber runs after close', async () => {
  const tick = jest.fn()
  const gab = new Gab()
  const ch = gab.channel()
  gab.run('Fibers.make(() => do ch >!; tick.() end)', { bindings: { ch, tick } })
  void ch.take()
  gab.close()
  await delay(10)
  expect(tick).not.toHaveBeenCalled()
})

test('close fails the runs under way, releases the host, and refuses more runs', async () => {
  const gab = new Gab()
  const released = jest.fn()
  gab.onClose(released)
  const [run, take] = [gab.evalAsync('Fibers.sleep 1e9'), gab.channel().take()]
  gab.close()
  gab.close()
  expect([(await rejectionOf(run)).code, await take, released.mock.calls.length]).toEqual(['aborted', undefined, 1])
  expect(failureOf(() => gab.eval('1')).message).toBe('the interpreter is closed')
})

test('onPanic hears, once, of a panic that is unawaited when the run has to wait', async () => {
  const heard = []
  const gab = new Gab({ onPanic: (error) => heard.push(error.message), globals: { count: () => heard.length } })
  const source = `Fibers.make(() => 1.caught).await; late = Fibers.make(() => 1.nope)
    Fibers.sleep 1; Fibers.sleep 1; before = count.(); late.await; before`
  expect([await gab.evalAsync(source), heard]).toEqual([1, ['1 does not answer nope:']])
})

test.each(['r => r.(42)', 'r => 0', 'same'])(
  'a record with %s under then: never passes for a promise',
  async (block) => {
    const gab = new Gab({ globals: { same: (thing) => thing, later: async (thing) => thing } })
    expect(await gab.evalAsync(`r = { then: ${block} }; same.(r) == r`)).toBe(true)
    expect((await rejectionOf(gab.evalAsync(`later.({ then: ${block} })`))).message).toContain(
      'would pass for a promise',
    )
  },
)
