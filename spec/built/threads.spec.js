import fc from 'fast-check'
import { boxType, Gab, show, types } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { exactNumbers } from 'gab-lang/library'
import { nodeIO, threads } from 'gab-lang/node'
import { runs, value } from '../laws/arbitraries.js'
import { outcomeOf, showAll } from '../support/cases.js'
import { failureOf, folderWith, inOwnProcess, rejectionOf } from '../support/helpers.js'
import { threaded } from '../support/threads.js'

const FIB = 'fib = n => (n < 2).then(() => n).else(() => fib.(n - 1) + fib.(n - 2))\n'
const forced = (options) => threaded({ ...options, isForced: true })
const shown = async (gab, source, options) => showAll(await gab.runAsync(source, options))

describe('the journey', () => {
  test('any value is the same on the worker, and when it is back', async () => {
    const script = forced().compile('Fibers.make(x => (x, [x].to\\string, x ?), it).await.unwrap', { params: ['it'] })
    await fc.assert(
      fc.asyncProperty(fc.oneof(value, fc.constantFrom(-0, '\ud800', 'x'.repeat(500))), async (it) => {
        const here = new Gab().run('(it, [it].to\\string, it ?)', { bindings: { it } })
        expect((await script.runAsync({ it })).map((each) => show(each))).toEqual(here.map((each) => show(each)))
      }),
    )
  })

  const KINDS = {
    'a block': 'n = 1; () => n',
    'a generated message': 'Messages.gen',
    'a channel': 'Channels.make',
    'a fiber': 'Fibers.make(() => 1)',
    'an atom': 'atom: .make(1)',
    'a pipe of blocks': '(x => x) |> (x => x)',
    'a message’s block': '+:.to\\block',
    'a builtin': '+:.at(1).unwrap',
    'a transducer': 'Transducers.take(2) |> Transducers.map(x => x)',
    'a reducer': 'Transducers.take(2).transduce\\wrap((a x) => a).reduce\\step(0 1).then((reducer total) => reducer)',
    pieces: "'a b'.to\\stream\\split(' ')",
    'a shape with a block for a key': '{ () => 1, 2 } ?',
    'a date': "'2026-01-02'.as\\date.unwrap",
    'a stream': 'IO.stdout',
    'an empty object': '{}',
    'a large record': '(1 -> 1000).map(i => { id: i, f: () => i })',
  }
  test.each(Object.entries(KINDS))('%s is itself wherever it was made, and wherever it goes', async (_kind, maker) => {
    const source = `
      make = () => do ${maker} end
      (here there) = (make.(), Channels.make)
      fiber = Fibers.make(() => do
        own = make.()
        there <! (own, here)
        (back again) = there.>!.unwrap
        [back == own, again == here, { own 1 }.has(back), own == here, [here own].to\\string]
      end)
      (theirs ours) = there.>!.unwrap
      there <! (theirs, ours)
      (ours == here, fiber.await.unwrap)`
    expect(await shown(forced(), source)).toBe(await shown(new Gab(), source))
  })

  test('the host’s objects come back as they were, and answer there as they do here', async () => {
    class Parcel {
      kg = 2
    }
    const secret = boxType('app\\secret')
    const data = { date: new Date(5), set: new Set([1, 2]), parcel: new Parcel(), box: secret.wrap({}), f: () => 7 }
    const gab = forced({ globals: { data, twin: { ...data }, later: Promise.resolve(3) } })
    gab.expose(Parcel, ['kg'])
    gab.def('peek', secret, () => 'peeked')
    const [back, ...rest] = await gab.evalAsync(`Fibers.make(() =>
      [data, data == twin, data.date.year, data.set.sum, data.parcel.kg, data.box.peek, data.f.(), later.await.unwrap, is_away.()]
    ).await.unwrap`)
    expect(rest).toEqual([true, 1970, 3, 2, 'peeked', 7, 3, true])
    for (const key of ['date', 'set', 'parcel', 'f']) expect(back[key]).toBe(data[key])
  })

  test('bindings go as they were passed, and no further than they are read', async () => {
    const order = { total: 5, items: [1, 2] }
    order.self = order
    const source = 'Fibers.make(() => [order.total, order.items.len, order.get(coupon:), is_away.()]).await.unwrap'
    const answer = forced().evalAsync(`Fibers.sleep(1); ${source}`, { bindings: { order } })
    Object.assign(order, { total: 6, coupon: 'late' }).items.pop()
    expect(await answer).toEqual([5, 2, null, true])
  })

  test('a redefinition sees all of them, or fails if it comes too late for that', async () => {
    const read = (source) => {
      const gab = forced({ globals: { redefine: () => gab.run('total: .def(Records.t, () => self.vals.len)') } })
      return gab.evalAsync(source, { bindings: { order: { total: 5, note: 'x' } } })
    }
    expect(await read('redefine.(); Fibers.make(() => order.total).await.unwrap')).toBe(2)
    const late = await rejectionOf(read('Fibers.make(() => do redefine.(); order.total end).await'))
    expect(late.message).toContain("needs more of the host's data")
  })

  test('a definition that does not apply to them converts no more, and fails nothing', async () => {
    const secret = jest.fn()
    const order = Object.defineProperty({ total: 5 }, 'secret', { enumerable: true, get: secret })
    const gab = forced({ globals: { define: (source) => void gab.run(source) } })
    const source = `define.('other: .def(1)')
      Fibers.make(() => do define.('cart: .defclass(a: b:, default:, { total: 0 })'); [order.total, is_away.()] end).await.unwrap`
    expect(await gab.evalAsync(source, { bindings: { order } })).toEqual([5, true])
    expect(secret).not.toHaveBeenCalled()
  })

  test('a key that is named like a builtin means what it does at home', async () => {
    const source = 'Fibers.make(() => [a.zip, b.get(a:)]).await.unwrap'
    const bindings = { a: { x: 1 }, b: { get: 'G', a: 1 } }
    expect(await forced().evalAsync(source, { bindings })).toEqual([{ x: 1 }, 'G'])
  })

  test('data that is deep, or shared many times over, goes whole', async () => {
    const source = `
      (deep wide) = ((1 -> 50000).reduce([], a => [a]), (1 -> 60).reduce([1], a => [a a]))
      Fibers.make(() => (deep, wide.(0).(1).len, wide)).await.then((d n w) => (d == deep, n, w.len))`
    expect(await shown(forced(), source)).toBe('(true:, 2, 2)')
  })
})

describe('effects', () => {
  test('channels deliver each value exactly once', async () => {
    const script = forced({ count: 3 }).compile(
      `
      (a b) = (Channels.make, Channels.make)
      putters = batches.map((batch i) => Fibers.make(() => batch.each(x => [a b].(i % 2) <! x)))
      drain = got => Channels.select(a b).then((channel x) => drain.(got.push(x))).else(() => got)
      takers = [Fibers.make(() => a.collect), Fibers.make(() => b.collect)] + (1 -> selects).map(() => Fibers.make(drain, []))
      putters.each(fiber => fiber.await)
      (a.close, b.close)
      takers.flat_map(fiber => fiber.await.unwrap).sort`,
      { params: ['batches', 'selects'] },
    )
    await fc.assert(
      fc.asyncProperty(fc.array(fc.array(fc.nat(9)), { maxLength: 5 }), fc.nat(2), async (batches, selects) => {
        expect(await script.evalAsync({ batches, selects })).toEqual(batches.flat().sort())
      }),
      runs(40),
    )
  })

  test('a fiber there prints, swaps, uses modules and files, defines and makes fibers', async () => {
    const root = folderWith({ 'twice.gab': 'x => x * 2', 'note.txt': 'hello' })
    const source = `
      (count ready) = (atom: .make(0), Channels.make)
      reader = Fibers.make(() => do ready.>!; 4.tripled end)
      (1 -> 5).map(i => Fibers.make(() => count.atom\\swap(n => n + 'twice'.use.(i)))).each(fiber => fiber.await)
      Fibers.make(() => do
        tripled: .def(Numbers.t, () => self * 3)
        ready <! nil:
        Fibers.make(() => IO.file('note.txt').unwrap.stream\\recv.unwrap.as\\string.unwrap.println).await
      end).await
      (count.atom\\deref, reader.await.unwrap, 5.tripled)`
    expect(await outcomeOf(source, (options) => forced({ ...options, extensions: [nodeIO({ root })] }))).toEqual({
      values: '(30, 12, 15)',
      prints: 'hello\n',
    })
  })

  test('the host’s own `random` is asked, and a strict interpreter is strict there', async () => {
    const gab = forced({ random: () => 0.5, strict: true })
    expect(await shown(gab, 'Fibers.make(() => Numbers.int\\between(0 10)).await')).toBe('(ok:, 5)')
    expect(await shown(gab, 'Fibers.make(x => x % 2, 1.5).await')).toMatch(/^\(err:, .*whole numbers/)
  })
})

describe('a fiber that moves by itself', () => {
  /** Runs `body` as a fiber, beside one that keeps home busy. In it, `leave.()` computes until it is on the worker. */
  const beside = (body, before = '') => `${FIB}${before}
    leave = () => is_away.().else(() => do fib.(27); leave.() end)
    fiber = Fibers.make(() => do ${body} end)
    spin = () => fiber.is\\done.else(spin)
    spin.()
    fiber.await.unwrap`

  test.each([[[]], [[jit()]]])('has each earlier effect once, and draws the same numbers again', async (extensions) => {
    const told = []
    const gab = threaded({ extensions, globals: { tell: (x) => told.push(x) } })
    const answer = await gab.evalAsync(
      beside('x = Numbers.float\\between(0 1); n = tell.(x); leave.(); [x, n, tell.(x)]'),
    )
    expect(answer).toEqual([told[0], 1, 2])
    expect(told).toEqual([told[0], told[0]])
  })

  test('still knows a block that it gave away before', async () => {
    let kept
    const gab = threaded({ globals: { keep: (block) => void (kept = block), kept: () => kept } })
    const giving = 'n = fib.(3); own = () => n; keep.(own)'
    expect(await gab.evalAsync(beside(`${giving}; leave.(); kept.() == own`))).toBe(true)
    // Here the worker would have the block twice, so the fiber must stay.
    expect(await gab.evalAsync(beside(`${giving}; back = kept.(); fib.(31); [back == own, is_away.()]`))).toEqual([
      true,
      false,
    ])
  })

  test('stays if a definition has changed since its first effect', async () => {
    const body = 'x = 1.rate; is_away.(); rate: .def(Numbers.t, 3); fib.(31); [x, is_away.()]'
    expect(await threaded().evalAsync(beside(body, 'rate: .def(Numbers.t, 2)'))).toEqual([2, false])
  })

  test('comes home if it turns to chatting, and repeats nothing', async () => {
    let calls = 0
    const body = 'leave.(); total = (1 -> 60000).sum(() => next.()); [total, is_away.()]'
    expect(await threaded({ globals: { next: () => ++calls } }).evalAsync(beside(body))).toEqual([30000 * 60001, false])
  })

  test('comes home too if its chat is swaps, and is not charged for their copying', async () => {
    const body =
      'leave.(); (1 -> 3000).each(i => list.atom\\swap(old => old.push({ id: i }))); [list.atom\\deref.len, is_away.()]'
    expect(await threaded().evalAsync(beside(body, 'list = atom: .make([])'))).toEqual([3000, false])
  })

  test('moves after many small effects, and after a definition that changes nothing it has done', async () => {
    const body = '(1 -> 500).each(() => is_away.()); fresh: .def(Numbers.t, 3); leave.(); 1.fresh'
    expect(await threaded().evalAsync(beside(body))).toBe(3)
  })

  test('comes home with a result that is too large to send', async () => {
    const body = "leave.(); (1 -> 9000).reduce(['x'], (all i) => all.push(all.last + 'y'.repeat(32)))"
    expect(await threaded().evalAsync(`${beside(body)}.len`)).toBe(9001)
  })

  test('is charged once for the steps that it takes twice', async () => {
    const source = `${FIB}(1 -> 4).map(() => Fibers.make(() => fib.(28))).sum(fiber => fiber.await.unwrap)`
    // fib(28) makes 1,028,457 calls.
    const gab = threaded()
    for (let round = 0; round < 2; round++) {
      expect(await gab.evalAsync(source, { limits: { steps: 4_120_000 } })).toBe(4 * 317_811)
      expect((await rejectionOf(gab.evalAsync(source, { limits: { steps: 4_100_000 } }))).code).toBe('limit')
    }
  })
})

describe('failures', () => {
  const DOWN = 'down = (n f) => (n == 0).then(() => [f.()]).else(() => [down.(n - 1, f)])\n'
  test.each([
    ['a panic', `${DOWN}Fibers.make(() => down.(50, () => [1.lenn]))`],
    ['an effect that fails', `${DOWN}Fibers.make(() => down.(50, () => [Fibers.sleep('x')]))`],
    ['a block that fails at home', "a = atom: .make(1); Fibers.make(() => [a.atom\\swap(n => [n + 'x'])])"],
    ['a host function that throws', 'Fibers.make(() => [boom.()])'],
    ['a deadlock', 'Fibers.make(() => [Channels.make.>!]).await'],
    ['too deep a recursion', `${DOWN}Fibers.make(() => down.(5000, () => 1))`],
  ])('%s reads as it does on one thread', async (_what, source) => {
    const cause = new Error('boom')
    const boom = () => {
      throw cause
    }
    const options = { globals: { boom }, limits: { depth: 1000 } }
    const [there, here] = await Promise.all(
      [forced(options), new Gab(options)].map((gab) => rejectionOf(gab.runAsync(source))),
    )
    expect([there.format(), there.trace, there.cause]).toEqual([here.format(), here.trace, here.cause])
  })

  const ENDLESS = 'loop = x => loop.([x.len]); Fibers.make(loop, []).await'
  test.each([
    [{ steps: 500_000 }, 'limit of 500000 steps'],
    [{ allocation: 5e6 }, 'allocation limit of 5000000 bytes'],
    [{ timeMs: 200 }, 'time limit'],
  ])('%j ends a fiber there, and the worker serves the next run', async (limits, words) => {
    const gab = forced()
    const error = await rejectionOf(gab.runAsync(ENDLESS, { limits }))
    expect(error).toMatchObject({ code: 'limit', message: expect.stringContaining(words), location: { line: 1 } })
    expect(await shown(gab, 'Fibers.make(is_away).await')).toBe('(ok:, true:)')
  })

  test('a signal, `cancel` and `close` stop it, so that the process can end', async () => {
    const outcomes = await inOwnProcess(`
      const { threads } = await import('gab-lang/node')
      const make = () => new Gab({ extensions: [threads({ count: 2, [Symbol.for('gab-lang: move every fiber')]: true })] })
      const closed = make()
      setTimeout(() => closed.close(), 200)
      return Promise.all([
        codeOf(() => make().runAsync('${ENDLESS}', { signal: AbortSignal.timeout(200) })),
        codeOf(() => closed.runAsync('${ENDLESS}')),
        make().evalAsync('loop = () => loop.(); f = Fibers.make(loop); Fibers.sleep(200); f.cancel; [f.await]'),
      ])`)
    expect(outcomes).toEqual(['aborted', 'aborted', ['err', 'Cancelled']])
  })

  test('a worker that dies or fills its heap fails its fibers, and the interpreter lives on', async () => {
    const outcomes = await inOwnProcess(
      `
      const { threads } = await import('gab-lang/node')
      let worker
      process.on('worker', (made) => (worker = made))
      const gab = new Gab({
        globals: { kill: () => void worker.terminate() },
        extensions: [threads({ count: 2, [Symbol.for('gab-lang: move every fiber')]: true })],
      })
      return [
        await gab.evalAsync(\`loop = () => loop.()
          (a b) = (Fibers.make(() => Channels.make.>!), Fibers.make(() => do kill.(); loop.() end))
          [b.await, a.await]\`).catch((error) => error.message),
        await codeOf(() => gab.runAsync('grow = x => grow.([x x.len]); Fibers.make(grow, []).await')),
        await gab.evalAsync('Fibers.make(() => 1 + 2).await.unwrap'),
      ]`,
      150,
    )
    const stopped = expect.stringMatching(/^the worker thread of this fiber has stopped/)
    expect(outcomes).toEqual([['err', stopped, 'err', stopped], 'limit', 3])
  })
})

test('waiting for a worker does not make a panic an unheard one', async () => {
  const heard = []
  const source = `${FIB}[Fibers.make(fib, 25), Fibers.make(() => 1.nope)].map(fiber => fiber.await.ok)`
  expect([await forced({ onPanic: (error) => heard.push(error) }).evalAsync(source), heard]).toEqual([
    [true, false],
    [],
  ])
})

test('the process waits for a fiber that moves during a slow effect, and keeps no large effects', async () => {
  const answers = await inOwnProcess(
    `const { threads } = await import('gab-lang/node')
    const slow = () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200)
    const gab = new Gab({ globals: { slow }, extensions: [threads({ count: 2 })] })
    const fib = ${JSON.stringify(FIB)}
    await gab.runAsync(fib + '(1 -> 2).map(() => Fibers.make(fib, 31)).each(f => f.await)')
    return [
      await gab.evalAsync(fib + \`a = Fibers.make(() => do Channels.make; fib.(22); slow.(); fib.(32) end)
        b = Fibers.make(fib, 28); a.await.unwrap\`),
      await gab.evalAsync(\`ch = Channels.make
        Fibers.make(() => do (1 -> 40).each(() => ch <! (1 -> 100000).map(i => { id: i })); ch.close end)
        ch.sum(list => list.len)\`),
    ]`,
    200,
  )
  expect(answers).toEqual([2_178_309, 4_000_000])
})

test('a sync run moves nothing, but can wake a fiber that has moved', async () => {
  const gab = forced()
  const session = gab.session()
  await session.runAsync(
    '(ask tell) = (Channels.make, Channels.make); Fibers.make(() => ask.each(x => tell <! (x * 2)))',
  )
  expect(session.eval('ask <! 21; tell.>!.unwrap')).toBe(42)
  gab.def('migration', types.fiber, (fiber) => fiber.migration !== undefined)
  expect(gab.eval('Fibers.make(() => 1).migration')).toBe(false)
})

test('a host function can wait for a fiber that has moved', async () => {
  const gab = forced({ globals: { call: (block) => block() } })
  expect(await gab.evalAsync(`${FIB}f = Fibers.make(fib, 20); call.(() => f.await.unwrap)`)).toBe(6765)
})

test.each([0, 1.5, '2', null])('a count of %j is refused', (count) => {
  expect(failureOf(() => threads({ count })).message).toBe('count must be a whole number, 1 or more')
})

test('a fiber on a worker catches what the host throws, and makes the checks of strict mode', async () => {
  const fail = () => Promise.reject(Object.assign(new Error('down'), { status: 503 }))
  const gab = forced({ strict: '0.3', globals: { fail, user: { admin: () => false } } })
  const inFiber = (source) => shown(gab, `Fibers.make(data => do ${source} end, [user].head).await`)
  expect(await inFiber('[fail.try.second.status, is_away.()]')).toBe('(ok:, [503 true:])')
  expect(await inFiber('data.admin.if(1, 2)')).toContain('data.admin is a function')
})

test('exact numbers, tables and instances with a key are the same on a worker', async () => {
  class Id {}
  const gab = forced({ extensions: [exactNumbers()] })
  gab.expose(Id, [], { key: () => 'k' })
  const inner = '[0.1 + 0.2, n + 9007199254740993, counts.to\\json, ids.unique, is_away.()]'
  const source = `counts = [0].tally; Fibers.make(() => ${inner}).await.unwrap`
  expect(await shown(gab, source, { bindings: { n: 2n ** 60n, ids: [new Id(), new Id()] } })).toBe(
    `[0.3 ${2n ** 60n + 9007199254740993n} '{"0":1}' [k] true:]`,
  )
})
