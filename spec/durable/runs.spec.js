import { err, Gab, GabError, message, ok, pure, takes, types, webStream, cgabCompat } from 'gab-lang'
import { durable, JournalError, memoryStore } from 'gab-lang/durable'
import { library } from 'gab-lang/library'
import { nodeIO } from 'gab-lang/node'
import { showAll } from '../support/cases.js'
import { crashing, DAY, HOUR, NEW_YEAR, world } from '../support/durable.js'
import { deferred, delay, folderWith, inOwnProcess, rejectionOf, until } from '../support/helpers.js'

const ORDER = "hold.(total); pay.(total, Events.wait('approved').by)"
const shop = (options) => world({ steps: { hold: () => {}, pay: async (sum, by) => `${by} paid ${sum}` }, ...options })
const done = (value) => ({ status: 'done', value })
const waiting = (events, until) => ({ status: 'waiting', events, ...(until && { until: new Date(until) }) })
const never = () => new Promise(() => {})

describe('a run', () => {
  test('waits for an event, goes on elsewhere, and repeats no step', async () => {
    const here = shop()
    expect(await here.runs.start('7', ORDER, { total: 5 })).toStrictEqual(waiting(['approved']))
    expect(await here.runs.resume('7')).toStrictEqual(waiting(['approved']))
    expect(await here.runs.send('7', 'approved', { by: 'Ann' })).toEqual(done('Ann paid 5'))
    expect(await here.runs.state('7')).toEqual(done('Ann paid 5'))
    expect(here.calls).toEqual([
      ['hold', 5],
      ['pay', 5, 'Ann'],
    ])
  })

  test('needs no options, and has all its values', async () => {
    const { value, values } = await durable().start('a', '(ok: 2)')
    expect([value, values]).toEqual([message('ok'), [message('ok'), 2]])
  })

  test('is started only once, and stays as it has ended', async () => {
    const here = shop()
    await Promise.all([here.runs.start('7', ORDER, { total: 5 }), here.runs.start('7', ORDER, { total: 5 })])
    expect(await here.runs.start('7', 'hold.(9)')).toEqual(waiting(['approved']))
    await here.runs.send('7', 'approved', { by: 'Ann' })
    const entries = await here.entries('7')
    for (const call of ['send', 'resume', 'cancel', 'start'])
      expect(await here.runs[call]('7', 'approved')).toEqual(done('Ann paid 5'))
    expect([here.calls.length, await here.entries('7')]).toEqual([2, entries])
  })

  test('keeps its failure, with the place and what is known of the cause', async () => {
    const pay = () => Promise.reject(Object.assign(new TypeError('declined'), { status: 402, secret: 'x' }))
    const here = world({ steps: { pay } })
    await here.runs.start('a', 'f = () => [pay.()]\n[f.()]')
    const { status, error } = await here.runs.state('a')
    expect(error).toBeInstanceOf(GabError)
    expect([status, error.code, error.message, error.location.line, error.trace.length]).toEqual([
      'failed',
      'host',
      'declined',
      1,
      2,
    ])
    expect({ ...error.cause }).toEqual({ name: 'TypeError', message: 'declined', status: 402 })
    expect(error.format()).toContain('1 | f = () => [pay.()]')
  })

  test.each([
    ['1 +)', 'syntax'],
    ['nobody', 'unbound'],
    ['Channels.make.>!', 'deadlock'],
    ['f = () => f.(); f.()', 'limit'],
    ['Events.wait(3)', 'type-mismatch'],
  ])('%s fails with %s', async (source, code) => {
    const { runs } = world({ limits: { steps: 100_000 } })
    expect(await runs.start('a', source)).toMatchObject({ status: 'failed', error: { code } })
  })

  test('can be strict and sealed', async () => {
    const create = () => {
      const gab = new Gab({ strict: '0.3' })
      gab.run('double: .def(Numbers.t, () => self * 2)')
      gab.seal()
      return gab
    }
    const runs = durable({ create, steps: { pay: (sum) => sum + 1 } })
    await runs.start('a', 'pay.(Events.wait(sum:).double)')
    expect(await runs.send('a', 'sum', 4)).toEqual(done(9))
  })

  test('can be checked beforehand', async () => {
    const here = shop({ modules: async () => '{ vat: 25 }' })
    const codesOf = async (source) =>
      (await here.runs.check('7', source, { params: ['total'] })).problems.map(({ code }) => code)
    expect(await codesOf(ORDER)).toEqual([])
    expect(await codesOf("Events.wiat('x')\nship.()\n'rates'.use.tax")).toHaveLength(3)
    expect([await here.runs.state('7'), here.calls]).toEqual([undefined, []])
  })

  test('prints nothing twice', async () => {
    const panics = []
    const here = world({ onPanic: (error) => panics.push(error.message) })
    await here.runs.start(
      'a',
      "f = Fibers.make(() => 'no'.panicf); 1.println; Events.wait('a'); IO.stdout.stream\\send('2'.to\\binary); Events.wait('a'); f.await; 3.println",
    )
    await here.runs.resume('a')
    await here.runs.send('a', 'a')
    await here.runs.send('a', 'a')
    expect([here.printed, panics]).toEqual(['1\n23\n', ['no']])
  })

  test('is cancelled at rest, in a step, and while it computes', async () => {
    const signals = []
    const here = world({
      steps: {
        hang() {
          signals.push(this.signal)
          return never()
        },
      },
    })
    await here.runs.start('resting', "Events.wait('a'); hang.()")
    const running = [here.runs.start('step', 'hang.try'), here.runs.start('busy', 'f = () => f.(); f.()')]
    await until(() => signals.length > 0)
    expect(await here.runs.state('step')).toEqual({ status: 'running' })
    const cancelled = ['resting', 'step', 'busy'].map((id) => here.runs.cancel(id))
    const states = await Promise.all([...cancelled, ...running])
    expect([...states, await here.runs.send('resting', 'a')]).toEqual(Array(6).fill({ status: 'cancelled' }))
    expect(signals.map(({ aborted }) => aborted)).toEqual([true])
  })

  test('can be removed once it has finished, and its keys are not used again', async () => {
    const here = shop()
    await here.runs.start('7', ORDER, { total: 5 })
    expect((await rejectionOf(here.runs.remove('7'))).message).toContain('cancel it first')
    await here.runs.cancel('7')
    await here.runs.remove('7')
    expect(await here.runs.state('7')).toBeUndefined()
    await here.runs.start('7', ORDER, { total: 5 })
    expect(new Set(here.keys).size).toBe(2)
  })

  test('holds no timer at rest', async () => {
    const state = await inOwnProcess(`
      const { durable } = await import('gab-lang/durable')
      return durable().start('a', "(() => Events.wait('a')).timeout(86400000)")`)
    expect(state).toMatchObject({ status: 'waiting', events: ['a'] })
  })
})

describe('events', () => {
  test('that are sent early are kept, in order, even if no call is awaited', async () => {
    const { runs } = world()
    const calls = [runs.start('a', "Events.wait('go'); (1 -> 5).map(() => Events.wait('n'))")]
    for (const number of [1, 2, 3, 4, 5]) calls.push(runs.send('a', 'n', number))
    await Promise.all(calls)
    expect(await runs.send('a', 'go')).toEqual(done([1, 2, 3, 4, 5]))
  })

  test('from many callers at once are each taken once', async () => {
    const here = world({ steps: { note: (number) => delay(1, number) } })
    await here.runs.start('a', "(1 -> 20).map(() => note.(Events.wait('n'))).sort")
    const numbers = Array.from({ length: 20 }, (_, index) => index)
    await Promise.all(numbers.map((number) => here.runs.send('a', 'n', number)))
    expect([await here.runs.state('a'), here.calls.length]).toEqual([done(numbers), 20])
  })

  test('reach one fiber while another is in a step', async () => {
    const slow = deferred()
    const here = world({ steps: { slow: () => slow.promise, finish: slow.resolve } })
    const started = here.runs.start('a', "Fibers.make(() => finish.(Events.wait('x'))); slow.()")
    await until(() => here.calls.length > 0)
    expect(await Promise.all([started, here.runs.send('a', 'x', 3)])).toEqual([done(3), done(3)])
  })

  test('can be sent by a step of the same run', async () => {
    const steps = {
      async first() {
        await this.send('a', 'x', 1)
        await this.post('a', 'x', 2)
      },
    }
    expect(await world({ steps }).runs.start('a', "first.(); [Events.wait('x'), Events.wait('x')]")).toEqual(
      done([1, 2]),
    )
  })

  test('can be sent by a child to the run that waits for it', async () => {
    const steps = {
      async spawn() {
        return (await this.start('child', 'report.()')).value
      },
      async report() {
        return (await this.send('parent', 'x', 1)).status
      },
    }
    expect(await world({ steps }).runs.start('parent', "[spawn.(), Events.wait('x')]")).toEqual(done(['running', 1]))
  })

  test('can race, and the loser does not keep the run open', async () => {
    const { runs } = world()
    const source =
      "ch = Channels.make; ['yes' 'no'].each(name => Fibers.make(() => ch <! [name, Events.wait(name)])); ch.>!.unwrap"
    expect(await runs.start('a', source)).toEqual(waiting(['yes', 'no']))
    expect(await runs.send('a', 'no', 1)).toEqual(done(['no', 1]))
  })

  test('are not taken by a wait that has timed out', async () => {
    const here = world()
    await here.runs.start('a', `(() => Events.wait('x')).timeout(${DAY}); Events.wait('x')`)
    here.time += 2 * DAY
    expect(await here.runs.send('a', 'x', 1)).toEqual(done(1))
  })
})

describe('time', () => {
  const APPROVAL = `[(() => Events.wait('x')).timeout(${DAY})]`

  test('a long sleep rests until it is due, and a short one does not', async () => {
    const here = world()
    expect(await here.runs.start('a', `Fibers.sleep(20); Fibers.sleep(${DAY}); 1`)).toEqual(
      waiting([], NEW_YEAR + 20 + DAY),
    )
    here.time += HOUR
    expect([await here.runs.resumeDue(), (await here.runs.resume('a')).status]).toEqual([[], 'waiting'])
    here.time += DAY
    expect(await here.runs.resumeDue()).toEqual([{ id: 'a', ...done(1) }])
  })

  test('an event and a deadline go by when they came, however late the run is resumed', async () => {
    const here = world()
    for (const id of ['early', 'late'])
      expect(await here.runs.start(id, APPROVAL)).toEqual(waiting(['x'], NEW_YEAR + DAY))
    await here.runs.post('early', 'x', 1)
    here.time += 2 * DAY
    await here.runs.post('late', 'x', 1)
    expect((await here.runs.resumeDue()).map(({ value }) => value)).toEqual([[1], [message('err'), 'Timed out']])
  })

  test.each([
    ["Fibers.make(() => (1 -> 2).each(() => ch <! Events.wait('x'))); (1 -> 3).map(() => first.(day, ch))", [1, 1, 0]],
    [`Events.wait('x'); first.(day, Channels.after(${HOUR}))`, 0],
    [`early = Channels.after(${2 * HOUR}); Fibers.sleep(${HOUR}); first.(day, early)`, 1],
    ["Events.wait('x'); note.(); Fibers.make(() => ch <! 1); Fibers.make(() => 0).await; first.(day, ch)", 0],
    [`Fibers.sleep(${HOUR}); note.timeout(5000)`, 7],
  ])('after a late resume, %s goes by what came first', async (source, value) => {
    const here = world({ steps: { note: () => 7 } })
    const first = 'first = (a b) => do (_ from) = Channels.select(a b); (from == a).if(0, 1) end'
    await here.runs.start('a', `${first}; ch = Channels.make; day = Channels.after(${DAY}); ${source}`)
    for (const number of [1, 2]) await here.runs.post('a', 'x', number)
    here.time += 2 * DAY
    expect(await here.runs.resume('a')).toEqual(done(value))
  })

  test('a clock that was wrong for a while does not upset later timers', async () => {
    const here = world()
    await here.runs.start('a', `Events.wait('x'); Fibers.sleep(1); Events.wait('x'); Channels.after(${HOUR}).>!`)
    here.time += 365 * DAY
    await here.runs.send('a', 'x')
    here.time = NEW_YEAR
    expect(await here.runs.send('a', 'x')).toEqual(waiting([], NEW_YEAR + HOUR))
  })

  test('a timeout gives up a step that hangs, and a replay does not call it again', async () => {
    const signals = []
    const steps = {
      hang() {
        signals.push(this.signal)
        return never()
      },
    }
    const here = world({ steps })
    await here.runs.start('a', "(status text) = hang.timeout(10); Events.wait('x'); text")
    expect(await here.runs.send('a', 'x')).toEqual(done('Timed out'))
    expect(signals.map(({ aborted }) => aborted)).toEqual([true])
  })

  test('a step that was in time wins, though an earlier one finished too late', async () => {
    const [first, second] = [deferred(), deferred()]
    const here = world({ steps: { first: () => first.promise, second: () => second.promise } })
    const { append } = here.store
    // Both finish while the run is busy with a write.
    here.store.append = async (...args) => {
      if (args[2][0].includes('"answer"') && here.time === NEW_YEAR) {
        await delay(0, second.resolve(2))
        here.time += DAY
        await delay(0, first.resolve(1))
      }
      return append(...args)
    }
    const source = `f = Fibers.make(first); Fibers.make(() => Fibers.sleep(0)); [second.timeout(${HOUR}), f.await.unwrap]`
    expect(await here.runs.start('a', source)).toEqual(done([2, 1]))
  })

  test('retry pauses for hours, and each attempt has a key of its own', async () => {
    const flaky = (count) => (count < 3 ? Promise.reject(new Error('down')) : ok(count))
    const here = world({ steps: { flaky } })
    await here.runs.start('a', `flaky.retry(5, ${HOUR}).unwrap`)
    for (let hours = 0; hours < 2; hours++) {
      here.time += HOUR
      await here.runs.resumeDue()
    }
    expect([await here.runs.state('a'), new Set(here.keys).size]).toEqual([done(3), 3])
  })

  test('timers that are closed, endless or long past do no harm', async () => {
    const source = `
      (a b) = (Channels.after(5), Channels.after(10))
      Fibers.make(() => a.close)
      Fibers.sleep(-1 / 0)
      Channels.select(a b)
      (() => Fibers.sleep(1e300)).timeout(5)
      (() => 7).timeout(1 / 0)`
    expect(await world().runs.start('a', source)).toEqual(done(7))
  })

  test('fibers give way only where they wait', async () => {
    const source = "f = Fibers.make(() => 'second'.println); (1 -> 50000).each(n => n); 'first'.println"
    const here = world()
    await here.runs.start('a', source)
    expect(here.printed).toBe('first\nsecond\n')
  })

  test('random numbers fall as they first did', async () => {
    const here = world({ steps: { note: () => {} } })
    await here.runs.start('a', "xs = (1 -> 5000).map(() => Numbers.float\\between); note.(xs); Events.wait('x'); xs")
    const { value } = await here.runs.send('a', 'x')
    expect([new Set(value).size, value]).toEqual([5000, here.calls[0][1]])
  })
})

describe('a crash', () => {
  test('makes the step that it cut short run again, with the same key', async () => {
    const here = shop()
    await here.runs.start('7', ORDER, { total: 5 })
    const { store } = here
    here.store = {
      ...store,
      append: (...args) =>
        args[2][0].includes('paid') ? Promise.reject(new Error('disk full')) : store.append(...args),
    }
    expect((await rejectionOf(here.runs.send('7', 'approved', { by: 'Ann' }))).message).toBe('disk full')
    here.store = store
    expect(await here.runs.resumeDue()).toEqual([{ id: '7', ...done('Ann paid 5') }])
    expect(here.calls.map(([name]) => name)).toEqual(['hold', 'pay', 'pay'])
    expect([here.keys[1] === here.keys[2], here.keys[0] === here.keys[1]]).toEqual([true, false])
  })

  test('does not start a step again whose time has run out meanwhile', async () => {
    const store = memoryStore()
    const here = shop({ store: crashing(store, (length) => length === 4) })
    await rejectionOf(here.runs.start('a', `[hold.timeout(${HOUR})]`))
    Object.assign(here, { store, time: NEW_YEAR + DAY })
    expect([(await here.runs.resume('a')).value[1], here.calls]).toEqual(['Timed out', []])
  })

  test('of the store that is over by the next write does no harm', async () => {
    const slow = deferred()
    const here = world({ steps: { slow: () => slow.promise } })
    const { read } = here.store
    here.store.read = (id, from) => (from > 0 ? Promise.reject(slow.resolve(1)) : read(id, from))
    expect(await here.runs.start('a', 'slow.()')).toEqual(done(1))
  })

  test('of a lock is noticed by the caller that has lost it', async () => {
    const slow = deferred()
    const here = world({ steps: { slow: () => (here.calls.length === 1 ? slow.promise : 2) } })
    here.store = { ...here.store, tryLock: async () => async () => {} }
    const first = here.runs.start('a', 'slow.()')
    await until(() => here.calls.length > 0)
    expect(await here.runs.resume('a')).toEqual(done(2))
    slow.resolve(1)
    expect(await rejectionOf(first)).toMatchObject({ reason: 'contested' })
    expect(await here.runs.state('a')).toEqual(done(2))
  })
})

describe('a replay that strays', () => {
  const SOURCE = "(() => hold.(fee)).try; Events.wait('x'); fee"

  test.each([
    ['other arguments', { globals: { fee: 2 } }, /at line 2 it calls hold\(1\), but the replay calls hold\(2\)/],
    ['a missing global', {}, /calls hold\(1\), but the replay fails: .*fee/],
    ['a lower limit', { globals: { fee: 1 }, limits: { steps: 3 } }, /but the replay fails: .*limit of 3 steps/],
  ])('by %s rejects, changes nothing, and can go on later', async (_cause, options, text) => {
    const here = shop({ globals: { fee: 1 } })
    await here.runs.start('a', SOURCE)
    const [entries, sound] = [await here.entries('a'), here.options]
    here.options = options
    for (const call of [() => here.runs.resume('a'), () => here.runs.send('a', 'x')]) {
      const error = await rejectionOf(call())
      expect(error).toBeInstanceOf(JournalError)
      expect(error).toMatchObject({ id: 'a', reason: 'strayed', message: expect.stringMatching(text) })
    }
    expect(await here.entries('a')).toEqual(entries)
    here.options = sound
    expect([await here.runs.send('a', 'x'), here.calls.length]).toEqual([done(1), 1])
  })

  test.each([
    'Numbers.float\\between',
    '(Numbers.float\\between, Numbers.float\\between)',
    '(() => Numbers.float\\between).try',
    'Fibers.sleep(1)',
    'Channels.after(1)',
    'hold.()',
    "Fibers.make(() => Events.wait('y'))",
  ])('by doing %s more or less is noticed', async (extra) => {
    for (const flag of [true, false]) {
      const here = shop({ globals: { flag } })
      await here.runs.start('a', `Numbers.float\\between; flag.if(() => ${extra}, () => 0); Events.wait('x')`)
      here.options = { globals: { flag: !flag } }
      expect(await rejectionOf(here.runs.resume('a'))).toMatchObject({ reason: 'strayed' })
    }
  })

  test('does not hold up the other runs that are due', async () => {
    const here = shop({ globals: { fee: 1 } })
    for (const [id, sum] of [
      ['a', 'fee'],
      ['b', '1'],
    ])
      await here.runs.start(id, `hold.(${sum}); Fibers.sleep(${DAY}); 3`)
    Object.assign(here, { options: {}, time: NEW_YEAR + DAY })
    expect(await here.runs.resumeDue()).toMatchObject([
      { id: 'a', status: 'stuck', error: { reason: 'strayed' } },
      { id: 'b', value: 3 },
    ])
  })
})

describe('modules', () => {
  test('stay as they were at the start, whether used by then or not', async () => {
    const modules = { rates: "{ vat: './tax'.use }", './tax': '25' }
    const here = world({ modules: async (name) => modules[name] })
    await here.runs.start('a', "Events.wait('x'); ['rates'.use.vat, [(() => 'later'.use).try].at(0).unwrap]")
    Object.assign(modules, { './tax': '30', later: '1' })
    expect(await here.runs.send('a', 'x')).toEqual(done([25, message('err')]))
  })

  test('with a computed name stay as they were when first used', async () => {
    const here = world({ modules: (name) => ({ name, bytes: Uint8Array.of(1, 255) }) })
    await here.runs.start('a', "data = name.use; Events.wait('x'); data", { name: 'data' })
    here.options = {}
    expect(await here.runs.send('a', 'x')).toEqual(done(Uint8Array.of(1, 255)))
  })

  test('stay so when a computed name reaches them first', async () => {
    const modules = { a: '1' }
    const here = world({ modules })
    await here.runs.start('a', "Events.wait('x'); [name.use, './a'.use]", { name: 'a' })
    modules.a = '2'
    expect(await here.runs.send('a', 'x')).toEqual(done([1, 1]))
  })

  test('whose loader fails leave the run to be tried again', async () => {
    const here = world({ modules: () => JSON.parse('{') })
    await rejectionOf(here.runs.start('a', "'m'.use"))
    await rejectionOf(here.runs.start('b', '(() => name.use).try', { name: 'm' }))
    here.options = { modules: { m: '1' } }
    expect([await here.runs.state('a'), showAll((await here.runs.resume('b')).values)]).toEqual([undefined, '(ok:, 1)'])
  })
})

describe('effects outside the journal', () => {
  class Parcel {
    kg = 2
  }
  const touched = jest.fn(() => 1)
  const create = () => {
    const gab = new Gab({
      extensions: [nodeIO({ root: folderWith(), write: true, net: true }), library],
      modules: async (name) => (name === 'mn' ? '1' : undefined),
    })
    const stream = webStream({ readable: new ReadableStream(), writable: new WritableStream() })
    const calling = pure((block) => {
      try {
        return block()
      } catch {
        return 'hidden'
      }
    })
    gab.addGlobals({
      touched,
      stream,
      calling,
      channel: gab.channel(),
      promise: never(),
      parcel: new Parcel(),
      later: pure(never),
    })
    gab.def('touch', types.number, touched)
    gab.expose(Parcel, ['kg'])
    gab.addLibraryModule('Own', touched)
    return gab
  }

  test.each([
    ['touched.()', 'neither a step nor declared pure'],
    ['1.touch', 'touch: runs the host'],
    ['[1].map(touched)', 'neither a step'],
    ['(touch: .at(1)).unwrap.(1)', 'neither a step'],
    ['parcel.kg', 'neither a step'],
    ["'Own'.use", 'neither a step'],
    ['calling.(() => touched.())', 'neither a step'],
    ['calling.(step)', 'in a block that a host function has called'],
    ['calling.(() => step.())', 'in a block that a host function has called'],
    ["IO.file('a.txt', 'w')", 'open a file'],
    ["IO.Files.make('a.txt', 'w')", 'open a file'],
    ["(make: .at(IO.Files)).unwrap.(IO.Files, 'a.txt', 'w')", 'open a file'],
    ['IO.Sockets.make(tcp:)', 'open a socket'],
    ['stream.stream\\recv', 'use a stream'],
    ['IO.stdin.lines.to\\list', 'use a stream'],
    ['channel.>!', "channel of the host's"],
    ['channel.each(x => x)', "channel of the host's"],
    ['Channels.select(channel)', "channel of the host's"],
    ['promise.await', 'wait for a promise'],
    ['later.()', 'wait for a promise'],
    ["('m' + 'n').use", 'wait for a promise'],
  ])('%s is refused, and try does not hide that', async (source, text) => {
    const { error } = await durable({ create, steps: { step: touched } }).start('a', `\n(() => ${source}).try`)
    expect(error).toMatchObject({ code: 'panic', message: expect.stringContaining(text), location: { line: 2 } })
    expect(touched).not.toHaveBeenCalled()
  })

  test('what is declared pure may be called, as may the library', async () => {
    class Crate {
      kg = 2
    }
    const create = () => {
      const gab = new Gab({
        extensions: [library, cgabCompat],
        globals: { twice: pure((n) => 2 * n), crate: new Crate() },
      })
      gab.def('plus', types.number, pure(takes([types.number], (a, b) => a + b)))
      gab.expose(pure(Crate), ['kg'])
      gab.addLibraryModule(
        'Own',
        pure(() => gab.def('own', types.any, () => 7)),
      )
      return gab
    }
    const source = `'Own'.use; 'Encodings'.use; 'Csv'.use
      [twice.(crate.kg).plus(1), 1.own, 'a'.to\\hex, 'a\\n1'.as\\csv.unwrap.len, '3'.as\\number]`
    expect(await durable({ create }).start('a', source)).toEqual(done([5, 7, '61', 1, 3]))
  })
})

test('a step may answer a tuple, and its failure looks the same to try as in any run', async () => {
  const steps = {
    refuse: () => err('no', 2),
    odd: () => Promise.reject('text'),
    coded: () => Promise.reject({ code: 7 }),
    own: () => Promise.reject(new GabError('panic', 'mine')),
    http: () => Promise.reject(Object.assign(new RangeError('busy'), { status: 503 })),
  }
  const source = '[[refuse.()], [odd.try], [coded.try], [own.try], [http.try]]'
  const { values } = await durable({ steps }).start('a', source)
  expect(showAll(values)).toBe(showAll(await new Gab({ globals: steps }).runAsync(source)))
})

test.each([
  [() => durable({ step: {} }), 'durable has no option step'],
  [() => durable({ store: 'runs' }), 'a store needs the methods'],
  [() => durable({ steps: { pay: 1 } }), 'the step pay must be a function'],
  [() => durable({ steps: new Map() }), 'steps must be a plain object'],
  [() => durable({ now: 5 }), 'now must be a function'],
  [() => durable({ now: () => 'soon' }).start('a', '1'), 'now must answer'],
  [() => durable({ create: async () => new Gab() }).start('a', '1'), 'cannot be async'],
  [
    (gab = new Gab()) => Promise.all(['a', 'b'].map((id) => durable({ create: () => gab }).start(id, '1'))),
    'a new interpreter each time',
  ],
  [() => durable().start(7, '1'), 'id must be a string'],
  [() => durable().start('a'), 'source must be a string'],
  [() => durable().send('a', 'x'), "the run 'a' has not been started"],
  [() => durable().resume('a'), 'has not been started'],
  [() => durable().send('a'), 'name must be a string'],
  [() => durable().stepKey, 'before its first await'],
  [() => pure(3), 'pure takes a function'],
])('misuse %# is named', async (action, text) => {
  expect((await rejectionOf((async () => action())())).message).toContain(text)
})
