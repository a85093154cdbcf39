import {
  boxType,
  cgabCompat,
  err,
  fromJS,
  Gab,
  GabError,
  message,
  ok,
  optional,
  takes,
  toJS,
  tuple,
  types,
  webStream,
} from 'gab-lang'
import { showAll } from '../support/cases.js'
import { failureOf, rejectionOf } from '../support/helpers.js'

test('eval answers the first value as JS, and run all of them as Gab values', async () => {
  const gab = new Gab()
  expect([gab.eval('([1 2].map(x => x * 2), 0)'), gab.eval(''), await gab.evalAsync('true:')]).toEqual([
    [2, 4],
    null,
    true,
  ])
  expect([showAll(gab.run('[1 2].pop')), await gab.runAsync('()')]).toEqual(['(ok:, [1], 2, 1)', []])
})

test('specializations last, bindings do not, and globals are everywhere', () => {
  const gab = new Gab({ globals: { rate: 2 } })
  gab.run('x = 1; rate = 3; twice: .def(() => self * 2)', { bindings: { y: 1 } })
  gab.addGlobals({ late: 5 })
  expect([gab.eval('rate.twice + late'), gab.eval('rate', { bindings: { rate: 9 } })]).toEqual([9, 9])
  expect(['x', 'y'].map((name) => failureOf(() => gab.eval(name)).code)).toEqual(['unbound', 'unbound'])
})

test('stdout, stderr and random are the host’s', () => {
  const calls = []
  const gab = new Gab({
    stdout: (text) => calls.push(['out', text]),
    stderr: (text) => calls.push(['err', text]),
    random: () => 0.5,
  })
  gab.run("Numbers.int\\between(0 10).println; 'a'.eprintln")
  expect(calls).toEqual([
    ['out', '5\n'],
    ['err', 'a\n'],
  ])
})

describe('a script', () => {
  const gab = new Gab()

  test('has its errors at once, and runs many times', async () => {
    expect(failureOf(() => gab.compile('ordr', { params: ['order'], name: 'rule' }))).toMatchObject({
      code: 'unbound',
      location: { name: 'rule' },
    })
    const rule = gab.compile('order = order.total; order > 100', { params: ['order'] })
    expect([
      rule.eval({ order: { total: 120 } }),
      await rule.evalAsync({ order: { total: 1 }, extra: 1 }),
      gab.compile('1').run(),
    ]).toEqual([true, false, [1]])
  })

  test('needs each param as an own key', () => {
    const script = gab.compile('toString', { params: ['toString'] })
    expect([failureOf(() => script.eval({})).code, script.eval({ toString: undefined })]).toEqual(['unbound', null])
  })

  test('sees later definitions, and takes options second', () => {
    const script = gab.compile('(1 -> 100).map(n => n + 1).len + 1')
    expect(failureOf(() => script.eval({}, { limits: { steps: 5 } })).code).toBe('limit')
    gab.def('+', types.number, () => 'mine')
    expect(script.eval()).toBe('mine')
  })
})

test('a session keeps its names, even those assigned before a failure', () => {
  const gab = new Gab()
  const session = gab.session()
  session.run('x = 1; f = () => x', { bindings: { given: 5 } })
  failureOf(() => session.run('x = x + 1; 1.nope; never = 1'))
  expect(session.eval('[x, f.(), given]')).toEqual([2, 1, 5])
  expect(session.names()).toEqual(expect.arrayContaining(['x', 'Strings']))
  expect([failureOf(() => session.eval('never')).code, failureOf(() => gab.session().eval('x')).code]).toEqual([
    'unbound',
    'unbound',
  ])
})

test('call and send take JS or Gab values, and answer tuples', async () => {
  const gab = new Gab()
  const [block] = gab.run('(a b) => (b, a.len)')
  expect([gab.call(block, [1], 2), await gab.callAsync(toJS(block), tuple('ab', 3))]).toEqual([
    [2, 1],
    [3, 2],
  ])
  expect([gab.send({ a: 1 }, 'a'), await gab.sendAsync(1, message('+'), 2)]).toEqual([[1], [3]])
  expect(failureOf(() => gab.call(5)).code).toBe('type-mismatch')
})

describe('def', () => {
  test('works for kinds, messages, shapes and everything', () => {
    const gab = new Gab()
    gab.def('kind', types.any, () => 'any')
    gab.def('kind', [message('a'), fromJS({ x: 1 }).shape], () => 'own')
    gab.defmodule([types.string, types.binary], { kind: (self) => typeof self })
    expect(gab.eval("[1.kind, a:.kind, b:.kind, { x: 2 }.kind, 'a'.kind, 'a'.to\\b.kind]")).toEqual([
      'any',
      'own',
      'any',
      'own',
      'string',
      'object',
    ])
  })

  test('gets Gab values, and may answer anything', () => {
    const gab = new Gab()
    gab.defmodule(types.number, {
      kinds: (_self, ...args) => args.map((arg) => arg.kind ?? typeof arg),
      nothing: () => {},
      several: () => tuple(1, { a: [true] }, tuple()),
      fine: () => ok(1),
      bad: () => err('why'),
    })
    expect(gab.eval("1.kinds(2, 'a', [], true:, x => x)")).toEqual(['number', 'string', 'record', 'message', 'block'])
    expect(showAll(gab.run('(1.nothing, 1.several, 1.fine, 1.bad)'))).toBe(
      "(nil:, 1, { a: [true:] }, ok:, 1, err:, 'why')",
    )
    expect(failureOf(() => gab.eval('1.kinds((1 -> 200000).collect*)')).code).toBe('limit')
  })

  test('checks arguments with the builtins’ own errors', () => {
    const gab = new Gab()
    gab.def(
      'pow2',
      types.number,
      takes([types.number, optional(types.string, '!')], (self, n, mark) => `${self ** n}${mark}`),
    )
    expect(gab.eval("[2.pow2(3), 2.pow2(3, '?'), 2.pow2(3, nil:)]")).toEqual(['8!', '8?', '8!'])
    const [ours, builtin] = ["2.pow2 'a'", "2.pow 'a'"].map((source) => failureOf(() => gab.eval(source)))
    expect([ours.code, ours.message, ours.location]).toEqual([
      builtin.code,
      builtin.message.replace('pow', 'pow2'),
      builtin.location,
    ])
  })

  test.each([new TypeError('oops'), new RangeError('oops'), 'oops', Object.create(null)])(
    'turns a throw into a host error %#',
    (cause) => {
      const gab = new Gab()
      gab.def('boom', types.any, () => {
        throw cause
      })
      const error = failureOf(() => gab.eval('\n 1.boom'))
      expect([error.code, error.cause, error.location.line]).toEqual(['host', cause, 2])
    },
  )

  test('lets a GabError pass, from a nested call or of the host’s own making', () => {
    const gab = new Gab()
    gab.def('nested', types.string, (source) => gab.eval(source, { name: 'inner' }))
    gab.def('refuse', types.any, () => {
      throw new GabError('panic', 'no')
    })
    const error = failureOf(() => gab.eval("'1.nope'.nested"))
    expect([error.code, error.trace.map(({ name }) => name)]).toEqual(['missing-specialization', ['inner', '<eval>']])
    expect(failureOf(() => gab.eval('1.refuse'))).toMatchObject({
      code: 'panic',
      location: { name: '<eval>', column: 2 },
    })
  })
})

describe('a box type', () => {
  const Users = boxType('app\\user')
  const Impostors = boxType('app\\user')
  const ann = { name: 'Ann' }
  const gab = new Gab({
    globals: {
      ann: Users.wrap(ann),
      again: Users.wrap(ann),
      bob: Users.wrap({ name: 'Bob' }),
      fake: Impostors.wrap({}),
    },
  })
  gab.defmodule(Users, {
    name: (user) => user.name,
    greet: (user, other) => `${user.name} greets ${other.name}`,
    knows: takes([Users], (user, other) => user === other),
  })

  test('arrives unwrapped, and comes back as the same object', () => {
    expect(gab.eval('[ann.name, ann.greet(bob), ann.knows(again), ann == again, ann == bob, ann?]')).toEqual([
      'Ann',
      'Ann greets Bob',
      true,
      true,
      false,
      'app\\user',
    ])
    expect(gab.eval('ann')).toBe(ann)
  })

  test('stays shut when a host function hands it back', async () => {
    const bindings = { first: (list) => list[0], apply: (f, x) => f(x), later: async (f, x) => (await null, f({ x })) }
    const source = '[first.([ann]), apply.(u => [u], ann).(0), later.(r => r.x == ann, ann).and(ann)].map(u => u?)'
    expect(await gab.evalAsync(source, { bindings })).toEqual(Array(3).fill('app\\user'))
    expect(gab.eval('ann.is\\record', { bindings: { ann } })).toBe(true)
  })

  test.each(['ann.knows(1)', 'ann.knows(fake)', 'fake.name', 'name: .def(Numbers.t, name: .at(ann).unwrap); 1.name'])(
    'cannot be faked by %s',
    (source) => {
      expect(failureOf(() => gab.eval(source)).code).toBe('type-mismatch')
    },
  )
})

test.each([
  ['an unknown option', () => new Gab({ limit: {} })],
  ['source that is no string', () => new Gab().eval(Buffer.from('1'))],
  ['bindings that are no object', () => new Gab().eval('1', { bindings: new Map() })],
  ['an unknown run option', () => new Gab().eval('x', { x: 1 })],
  ['a signal that is none', () => new Gab().eval('1', { signal: new AbortController() })],
  ['a type that is none', () => new Gab().def('m', 'string', () => 1)],
  ['a definition that is no function', () => new Gab().def('m', types.any, 1)],
  ['an extension that is no function', () => new Gab({ extensions: [undefined] })],
  ['an async extension', () => new Gab({ extensions: [async () => {}] })],
  ['a name with its colon', () => new Gab().def('m:', types.any, () => 1)],
  ['a parameter that is none', () => takes([types.boolean], () => 1)],
  ['an optional parameter with no fallback', () => optional(types.number)],
  ['options in place of params', () => new Gab().compile('1').eval({ limits: { steps: 1 } })],
  ['options for a session', () => new Gab().session({ limits: { steps: 1 } })],
  ['plain JS put into a record', () => fromJS([]).put(0, false)],
  ['a module that is no source', () => new Gab({ modules: { m: { a: 1 } } }).eval("'m'.use")],
  ['one extension in place of a list', () => new Gab({ extensions: cgabCompat })],
  ['a number in place of limits', () => new Gab({ limits: 100 })],
  ['params that are no names', () => new Gab().compile('1', { params: [1] })],
  ['defmodule with no definitions', () => new Gab().defmodule(types.string)],
  ['a reserved box name', () => boxType('gab\\number')],
  ['a Web stream that is none', () => webStream({})],
])('%s is refused', (_what, misuse) => {
  expect(failureOf(misuse).code).toBe('type-mismatch')
})

test('the async forms reject, and never throw', async () => {
  const gab = new Gab()
  const errors = await Promise.all(
    [gab.evalAsync('('), gab.runAsync(5), gab.callAsync(5), gab.sendAsync(5, 'nope')].map(rejectionOf),
  )
  expect(errors.map(({ code }) => code)).toEqual(['syntax', 'type-mismatch', 'type-mismatch', 'missing-specialization'])
})

test('a Web stream pair is a streamable', async () => {
  const stream = webStream(new TransformStream())
  const source =
    "reader = Fibers.make(() => [stream.until(' ').unwrap.as\\s.unwrap, stream.stream\\recv(1).ok]); stream <! 'one t'; reader.await.unwrap"
  expect(await new Gab().evalAsync(source, { bindings: { stream } })).toEqual(['one', true])
  const broken = webStream({
    readable: new ReadableStream({ pull: (controller) => controller.error(new Error('gone')) }),
  })
  expect(showAll(await new Gab().runAsync('broken.read', { bindings: { broken } }))).toBe("(err:, 'gone')")
})

test.each([
  ["'$! $'.sprintf(1 2)", "'1! 2'"],
  ['([1 2].pop, [].pop)', '([1], 2, 1, [])'],
  ['({ a: 1, b: 2, c: 3 }.take(a:), { a: 1 }.take(a:), [].take(0))', '({ c: 3, b: 2 }, 1, [], 1, [], nil:)'],
  ["('1.5'.as\\number, 'ff'.as\\integer 16, 'x'.as\\number.ok, 'ab'.pop)", "(1.5, 255, false:, ok:, 'a', 'b')"],
])('cgabCompat makes %s answer %s', (source, expected) => {
  expect(showAll(new Gab({ extensions: [cgabCompat] }).run(source))).toBe(expected)
})
