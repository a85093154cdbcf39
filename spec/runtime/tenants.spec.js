// Many strangers in one process: memory that is held, a sealed interpreter, usage and fair turns.

import { boxType, Gab, types } from 'gab-lang'
import { library } from 'gab-lang/library'
import { delay, failureOf, rejectionOf } from '../support/helpers.js'

const ROW = '(1 -> 1000).collect'
const CHURN = `(1 -> 300).each(() => ${ROW})`

describe('limits.memory', () => {
  const limits = { memory: 1e6 }
  const passed = { code: 'limit', message: 'the run passed its memory limit of 1000000 bytes' }

  test('counts what is held, and no garbage', () => {
    const gab = new Gab({ limits })
    expect(gab.eval(`(1 -> 2000).sum(() => ${ROW}.len)`)).toBe(2e6)
    expect(failureOf(() => gab.eval(`(1 -> 2000).map(() => ${ROW}).len`))).toMatchObject(passed)
    expect(gab.eval(`(1 -> 50).map(() => ${ROW}).len`)).toBe(50)
  })

  test.each([
    ['a list', `row = ${ROW}; kept = (1 -> 5000).map(() => row)`],
    ['a string', "text = 'ab'.repeat(5000); kept = (1 -> 5000).map(() => text)"],
    [
      'each of many alike strings',
      "texts = (10 -> 29).map(n => 'a'.repeat(9000) + n.to\\s + 'a'.repeat(9000)); kept = (1 -> 2000).map(n => texts.(n % 20))",
    ],
    ['a binary', "bytes = 'ab'.repeat(5000).to\\b; kept = (1 -> 2000).map(() => bytes)"],
    ['versions of a list', 'row = (1 -> 20000).collect.push(0); kept = (1 -> 200).map(n => row.put(n, 0))'],
  ])('%s that is shared counts once', (_, source) => {
    expect(new Gab({ limits }).eval(`${source}; ${CHURN}; kept.is\\list`)).toBe(true)
  })

  test("the host's data is no script's doing", () => {
    const rows = Array.from({ length: 50_000 }, (_, id) => ({ id, name: `a name that is long ${id}` }))
    const source = `${CHURN}; rows.sum(row => row.id)`
    expect(new Gab({ limits }).eval(source, { bindings: { rows } })).toBe(1_249_975_000)
    expect(new Gab({ limits, globals: { rows } }).eval(source)).toBe(1_249_975_000)
  })

  test('try does not hold it back', async () => {
    const hoard = `(() => (1 -> 2000).map(() => ${ROW})).try`
    expect(await rejectionOf(new Gab().evalAsync(hoard, { limits }))).toMatchObject(passed)
  })

  test('a call back from the host shares it', () => {
    const gab = new Gab({ limits, globals: { call: (block) => block() } })
    expect(failureOf(() => gab.eval(`call.(() => (1 -> 2000).map(() => ${ROW}).len)`))).toMatchObject(passed)
  })

  test('a box counts as the size that its type gives', () => {
    const Image = boxType('image', { size: (image) => image.bytes })
    const gab = new Gab({ limits })
    gab.def('image', types.number, (bytes) => (gab.charge(0, bytes), Image.wrap({ bytes })))
    expect(gab.eval('(1 -> 100).each(() => 100000.image); 1')).toBe(1)
    expect(failureOf(() => gab.eval('(1 -> 100).map(() => 100000.image).len'))).toMatchObject(passed)
  })

  test("one session's names do not count against another", () => {
    const gab = new Gab({ limits })
    const [greedy, modest] = [gab.session(), gab.session()]
    const error = failureOf(() => {
      for (let n = 0; n < 1000; n++) greedy.run(`row${n} = ${ROW}`)
    })
    expect(error).toMatchObject({ ...passed, hints: [expect.stringContaining('earlier runs')] })
    expect(modest.eval(`kept = (1 -> 50).map(() => ${ROW}); ${CHURN}; kept.len`)).toBe(50)
  })

  test('changes neither answers nor the order of fibers', () => {
    const source = `[1 2 3].each(id => Fibers.make () => (1 -> 40).each(() => do ${ROW}.map(n => n.to\\s); note.(id) end))`
    const orders = [{}, { memory: 1e6 }, { memory: 3e5 }].map((limits) => {
      const ids = []
      new Gab({ limits }).eval(source, { bindings: { note: (id) => void ids.push(id) } })
      return ids.join('')
    })
    expect(orders).toEqual([orders[0], orders[0], orders[0]])
  })
})

describe('seal', () => {
  function sealed(options) {
    const gab = new Gab({
      extensions: [library()],
      modules: { defines: 'twice: .def 2', plain: '{ a: 1 }' },
      ...options,
    })
    gab.run('double: .def(Numbers.t, () => self * 2)')
    gab.seal()
    return gab
  }

  test.each([
    '+: .def(Numbers.t, () => 0)',
    'fresh: .def 1',
    'double: .defcase { Numbers.t 0 }',
    '[Numbers.t].defmodule { double: 0 }',
    'Point: .defclass(x: default: {})',
    '\\{ a: }.defseq',
    'twice: .deftransducer(() => x => x)',
    "'defines'.use",
  ])('refuses %s, as check says', (source) => {
    const gab = sealed()
    expect(failureOf(() => gab.eval(source)).message).toContain('sealed')
    expect(gab.check(source).problems.map(({ code }) => code)).toContain('sealed')
    expect(gab.eval('2.double + 1')).toBe(5)
  })

  test.each([
    "'def'.to\\m.to\\block.(double: Numbers.t 0)",
    'def: .at(double:).unwrap.(Numbers.t 0)',
    'Fibers.make(() => double: .def(Numbers.t 0)).await.unwrap',
    'call.(() => double: .def(Numbers.t 0))',
  ])('refuses the roundabout %s', (source) => {
    const gab = sealed({ globals: { call: (block) => block() } })
    failureOf(() => gab.eval(source))
    expect(gab.eval('2.double')).toBe(4)
  })

  test("the host's definitions, plain modules and the library still work", () => {
    const gab = sealed()
    gab.def('double', types.number, (self) => self * 3)
    expect(
      gab.eval("'Regex'.use; 'Csv'.use; [2.double, 'plain'.use.a, 'ab'.matches('b'), 'a\\n1'.as\\csv.ok]"),
    ).toEqual([6, 1, true, true])
    for (const name of ['Bencode', 'Dates', 'Encodings', 'Http', 'Locales', 'Uri']) gab.run(`'${name}'.use`)
    expect(gab.check("'Csv'.use; { def: 1 }.def").problems).toEqual([])
  })

  test("no script's use changes what another's sends mean", () => {
    const onUsage = jest.fn()
    const gab = new Gab({ extensions: [library()], limits: { memory: 1e6 }, onUsage })
    gab.seal()
    expect(onUsage).not.toHaveBeenCalled()
    gab.def('matches', types.string, () => 'ours')
    const names = gab.messageNames()
    for (let n = 0; n < 100; n++) gab.run(`('github.com/gab-language/cgab@${n}' + '1'.repeat(100000)).use('Regex')`)
    expect([gab.messageNames(), gab.eval("'a'.matches('a')")]).toEqual([names, 'ours'])
  })

  test('loading a library module does not replace what was sealed', () => {
    const gab = new Gab({ extensions: [library()] })
    gab.run("matches: .def(Strings.t, () => 'ours')")
    gab.seal()
    expect(gab.eval("'Regex'.use; 'a'.matches('a')")).toBe('ours')
  })
})

describe('onUsage', () => {
  const SOURCE = "(1 -> 500).map(n => n.to\\s + '!').len"

  test.each(['eval', 'evalAsync'])('%s reports in the units of the limits', async (method) => {
    const heard = []
    const gab = new Gab()
    await gab[method](SOURCE, { onUsage: (usage) => heard.push(usage) })
    expect(heard).toEqual([{ steps: expect.any(Number), allocation: expect.any(Number), timeMs: expect.any(Number) }])
    const [{ steps, allocation }] = heard
    expect(gab.eval(SOURCE, { limits: { steps, allocation } })).toBe(500)
    expect(failureOf(() => gab.eval(SOURCE, { limits: { steps: steps - 1 } })).code).toBe('limit')
    expect(failureOf(() => gab.eval(SOURCE, { limits: { allocation: allocation - 1 } })).code).toBe('limit')
  })

  test.each([
    ['1 +', {}],
    ["'x'.panicf", {}],
    ['f = () => f.(); f.()', { limits: { steps: 1000 } }],
    ['Channels.make >!', {}],
    ['1', { signal: AbortSignal.abort() }],
  ])('a failure is reported once: %s', async (source, options) => {
    const [ofRun, ofInterpreter] = [jest.fn(), jest.fn()]
    const gab = new Gab({ onUsage: ofInterpreter })
    await rejectionOf(gab.evalAsync(source, { ...options, onUsage: ofRun }))
    expect([ofRun.mock.calls.length, ofInterpreter.mock.calls.length]).toEqual([1, 1])
  })

  test('a call back is part of its run, and time includes waits', async () => {
    const heard = []
    const gab = new Gab({ onUsage: (usage) => heard.push(usage), globals: { call: (block) => block() } })
    await gab.evalAsync('Fibers.sleep 20; call.(() => (1 -> 1000).each(n => n))')
    expect(heard).toHaveLength(1)
    expect(heard[0].steps).toBeGreaterThan(1000)
    expect(heard[0].timeMs).toBeGreaterThanOrEqual(19)
  })

  test('a listener that throws fails the run', () => {
    const onUsage = () => {
      throw new Error('over quota')
    }
    expect(failureOf(() => new Gab().eval('1', { onUsage }))).toMatchObject({ code: 'host' })
  })
})

test('a short run does not wait for each busy one, and none of those starves', async () => {
  const stop = new AbortController()
  const turns = []
  const gab = new Gab({ globals: { note: (id) => void (turns.at(-1) === id || turns.push(id)), wait: () => delay(1) } })
  const busy = Array.from({ length: 30 }, (_, id) =>
    gab.evalAsync('f = () => do note.(id); f.() end; f.()', { bindings: { id }, signal: stop.signal }).catch(() => {}),
  )
  const everyoneHasHad = async (count) => {
    turns.length = 0
    while (busy.some((_, id) => turns.filter((each) => each === id).length < count)) await gab.evalAsync('wait.()')
  }
  await everyoneHasHad(5)
  turns.length = 0
  await gab.evalAsync('wait.(); wait.()')
  expect(turns.length).toBeLessThan(15)
  await everyoneHasHad(1)
  stop.abort()
  await Promise.all(busy)
})
