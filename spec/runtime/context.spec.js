// The host's code always runs in the async context in which the fiber's run began.

import { AsyncLocalStorage } from 'node:async_hooks'
import { Gab } from 'gab-lang'
import { delay, rejectionOf, until } from '../support/helpers.js'

const tenant = new AsyncLocalStorage()
const who = () => tenant.getStore() ?? 'nobody'
const BUSY = '(1 -> 400000).sum(n => n % 3)'

test('busy runs that wait in one line keep their own', async () => {
  const source = `(1 -> 4).map(() => do ${BUSY}; who.() end).unique`
  const runs = ['a', 'b', 'c'].map((name) => tenant.run(name, () => new Gab({ globals: { who } }).evalAsync(source)))
  expect(await Promise.all(runs)).toEqual([['a'], ['b'], ['c']])
})

test('a run that another wakes keeps its own, for stdout, module loaders and onPanic too', async () => {
  const seen = []
  const note = (what) => () => (seen.push(`${what} ${who()}`), '1')
  const gab = new Gab({ stdout: note('stdout'), modules: note('module'), onPanic: note('panic') })
  gab.addGlobals({ who, channel: gab.channel() })
  const source = "channel >!; 1.println; 'm'.use; f = Fibers.make(() => 1.nope); Fibers.sleep(1); f.await; who.()"
  const waiting = tenant.run('a', () => gab.evalAsync(source))
  await tenant.run('b', () => gab.evalAsync('channel <! 1'))
  expect([await waiting, seen]).toEqual(['a', ['stdout a', 'module a', 'panic a']])
})

test.each(['eval', 'evalAsync'])('a fiber that %s has left keeps its own, whoever wakes it', async (way) => {
  const seen = []
  const gab = new Gab({ stderr: () => seen.push(`stderr ${who()}`) })
  const channel = gab.channel()
  gab.addGlobals({ channel, note: () => seen.push(who()) })
  await tenant.run('a', () => gab[way]('Fibers.make(() => channel.each(n => do note.(); n + 1 end)); 1'))
  tenant.run('b', () => gab.eval('channel <! 1; note.()'))
  await tenant.run('c', () => channel.put('no number'))
  await until(() => seen.length === 4)
  expect(seen).toEqual(['b', 'a', 'a', 'stderr a'])
})

test('a fiber keeps its own while a host function of its run has entered another', async () => {
  const gab = new Gab({ globals: { who, as_admin: (block) => tenant.run('admin', block) } })
  const source = 'ch = Channels.make; Fibers.make(() => ch <! who.()); as_admin.(() => [who.(), ch.>!.unwrap])'
  for (const way of ['eval', 'evalAsync']) expect(await tenant.run('a', () => gab[way](source))).toEqual(['admin', 'a'])
})

test('a context that a host function enters for good stays for the rest of its run', async () => {
  const gab = new Gab({ globals: { who, log_in: () => tenant.enterWith('ann') } })
  expect(await tenant.run('a', () => gab.evalAsync('log_in.(); Fibers.sleep(1); who.()'))).toBe('ann')
})

describe('a run that a test has left behind under fake timers', () => {
  afterEach(() => jest.useRealTimers())

  test('does not keep a later one from ending in a deadlock', async () => {
    const session = new Gab().session()
    session.run('ch = Channels.make')
    jest.useFakeTimers()
    const left = session.evalAsync('ch >!')
    jest.useRealTimers()
    const errors = await Promise.all([left, session.evalAsync('ch >!')].map(rejectionOf))
    expect(errors.map(({ code }) => code)).toEqual(['deadlock', 'deadlock'])
  })

  test.each([0, 1e9])('holds up no later run, with the fake clock moved by %d ms', async (ms) => {
    const stop = new AbortController()
    jest.useFakeTimers()
    const tick = () => void jest.advanceTimersByTime(ms + 20)
    const left = new Gab({ globals: { tick } }).evalAsync('spin = () => do tick.(); spin.() end; spin.()', {
      signal: stop.signal,
    })
    jest.useRealTimers()

    let hasTurned = false
    void delay(0).then(() => (hasTurned = true))
    const later = new Gab({ globals: { has_turned: () => hasTurned } })
    expect(await later.evalAsync('wait = () => has_turned.().else(() => wait.()); wait.()')).toBe(true)
    stop.abort()
    expect((await rejectionOf(left)).code).toBe('aborted')
  })
})
