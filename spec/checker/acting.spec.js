// The mistakes of scripts that act, which the level '0.3' stops.

import { Gab } from 'gab-lang'
import { library } from 'gab-lang/library'
import { failureOf } from '../support/helpers.js'
import { tuned, WAYS } from '../support/ways.js'

const modules = { helpers: 'double: .def(Numbers.t, () => self * 2); { half: n => n / 2 }' }

function setUp(options) {
  const calls = []
  const record = (...args) => void calls.push(args)
  const sample = {
    vip: true,
    order: { total: 120, phone: '555', coupon: null, size: { w: 1, h: 2 }, tags: ['a', 'b', 'c'], tier: 'gold' },
    rates: { DE: 19 },
    user: { admin: () => false },
    users: [{ admin: () => false }],
    mail: { send: record },
    log: record,
  }
  return { gab: new Gab({ modules, stdout: record, ...options }), sample, calls }
}

// A mistake, its code, and the Gab in its hint.
const MISTAKES = [
  ["vip.then(() => log.('vip')).else(() => log.('other'))", 'falsy-then', 'vip.if('],
  ["(order.total > 5).then(() => mail.send.(1)).else(() => 'skipped')", 'falsy-then', '.if('],
  ["order.at(phone:).then(p => log.(p)).else(() => log.('other'))", 'falsy-then', '.if('],
  ["vip.then(log).else(() => log.('other'))", 'falsy-then', 'vip.if('],
  ["vip.then(() => order.coupon).else(() => 'other')", 'falsy-then', 'vip.if('],
  ["vip.then(() => order.get(note:)).else(() => 'other')", 'falsy-then', 'vip.if('],
  ["note = () => log.(1); vip.then(() => note.()).else(() => log.('other'))", 'falsy-then', 'vip.if('],
  ["vip.then(() => order.tags.each(t => log.(t))).else(() => log.('other'))", 'falsy-then', 'vip.if('],
  ["(vip.then(() => log.('vip'))).else(() => log.('other'))", 'falsy-then', '.if('],
  ["(user.admin).then(() => 'all')", 'uncalled-function', '(user.admin).()'],
  ["user.get(admin:).if('all', 'some')", 'uncalled-function', '.()'],
  ["user.(admin:).then(() => 'all')", 'uncalled-function', '.()'],
  ["vip.!.or(user.admin).if('all', 'some')", 'uncalled-function', 'user.admin.()'],
  ["Strings.make('is ', user.admin)", 'uncalled-function', 'user.admin.()'],
  ['(order.take(phone:)).put(seen: true:)', 'leftover-values', '.self'],
  ["order.total.cond { 1 log.('other'), else: log.('all') }", 'eager-argument', "(() => log.('other'))"],
  ['vip.if(nil:, mail.send.())', 'eager-argument', '() => mail.send.()'],
  ["order.coupon.is\\record & (order.coupon.code == 'A')", 'eager-argument', '.then(() =>'],
  ["rates.keys == ['DE']", 'never-equal', 'to\\string'],
  ['order.get(phone:).then(p => log.(p))', 'unfilled-parameter', 'order.get(phone:).if(p =>'],
  ["order.tags.find(t => t == 'a').then(t => log.(t))", 'unfilled-parameter', '.if(t =>'],
  ['found = order.at(phone:); found.then(p => log.(p))', 'unfilled-parameter', '.if(p =>'],
  ['vip.and(() => false:)', 'uncalled-function', 'vip.then(() => false:)'],
  ["order.coupon.or(() => 'none')", 'uncalled-function', "order.coupon.else(() => 'none')"],
  ["user.admin.then(() => 'all rights')", 'uncalled-function', 'user.admin.()'],
  ["user.admin.if('all', 'none')", 'uncalled-function', 'user.admin.()'],
  ["user.admin.else(() => 'denied'.panicf)", 'uncalled-function', 'user.admin.()'],
  ['user.admin.!', 'uncalled-function', 'user.admin.()'],
  ['user.admin.or(vip).if(1, 2)', 'uncalled-function', 'user.admin.()'],
  ['vip.and(user.admin)', 'uncalled-function', 'user.admin.()'],
  ['users.filter(u => u.admin)', 'uncalled-function', 'u.admin.()'],
  ["'is $'.sprintf(user.admin)", 'uncalled-function', 'user.admin.()'],
  ['vip.if(() => mail.send, () => log.(1)); 1', 'uncalled-function', 'mail.send.()'],
  ['mail.send', 'uncalled-function', 'mail.send.()'],
  ['user.admin == true:', 'never-equal', ''],
  ["(order.coupon != nil:) & (order.coupon.code == 'A')", 'eager-argument', '(order.coupon != nil:).then(() =>'],
  ["(order.coupon == nil:) | (order.coupon.code == 'A')", 'eager-argument', '.else(() =>'],
  ["vip & order.has(note:) & (order.note == 'A')", 'eager-argument', '.then(() =>'],
  ['order.coupon.and(order.coupon.code)', 'eager-argument', 'order.coupon.then(() => order.coupon.code)'],
  ["order.coupon.if(order.coupon.code, 'none')", 'eager-argument', "if(() => order.coupon.code, 'none')"],
  ["vip.if(log.('vip'), log.('other'))", 'eager-argument', "vip.if(() => log.('vip'), () => log.('other'))"],
  ["vip.if('vip'.println, 'other'.println)", 'eager-argument', "() => 'vip'.println"],
  ["vip.!.and(log.('other'))", 'eager-argument', ".then(() => log.('other'))"],
  ['f = n => (n < 2).if(1, n * f.(n - 1)); f.(3)', 'eager-argument', '() => n * f.(n - 1)'],
  ['order.take(phone:).put(seen: true:)', 'leftover-values', 'order.take(phone:).self'],
  ['order.take(phone:).take(tags:)', 'leftover-values', 'without('],
  ['order.take(size:) + { a: 1 }', 'leftover-values', '.self'],
  ["order.tags.pop.unwrap.push('d')", 'leftover-values', '.self'],
  ["order.tier.split('o').unwrap.trim", 'leftover-values', '.self'],
  ['[].push(order.take(phone:))', 'leftover-values', '.self'],
  ['pair = () => (1, 2); pair.() + 5', 'leftover-values', '.self'],
  ['vip.if(order.at(total:), 0)', 'leftover-values', '() => order.at(total:)'],
  ["vip.if((ok: 1), (err: 'no'))", 'too-many-arguments', '() => (a, b)'],
  ['order.at(total:).if(n => n)', 'too-few-arguments', '.if(n => n, nil:)'],
  ["order.tags.take(1).join_with(', ')", 'habit', 'order.tags.slice(1)'],
  ['order.tags.take(2)', 'habit', 'order.tags.slice(2)'],
  ['order.tags.zip([1 2 3])', 'habit', '[order.tags, [1 2 3]].transpose'],
  ["rates.keys.includes('DE')", 'never-equal', 'DE:'],
  ["rates.filter((rate country) => country == 'DE')", 'never-equal', 'DE:'],
  ["rates.keys.any(key => ['DE' 'FR'].includes(key))", 'never-equal', 'to\\string'],
  ['order.tier.cond { gold: 10, else: 0 }', 'never-equal', "'gold'"],
  ['order.total.cond { 0 1, (order.total > 5) 2 }', 'wrong-kind', '(_ => order.total > 5)'],
  ['order.size == { h: 2, w: 1 }', 'key-order', 'order.size.same_as({ h: 2, w: 1 })'],
  ['[{ h: 2, w: 1 }].includes(order.size)', 'key-order', 'same_as(order.size)'],
  ['order.total == 9007199254740993', 'lost-digits', 'exactNumbers()'],
  ['order.total > 100.if(1, 2)', 'precedence', '(order.total > 100).if'],
  ["'helpers'.use; mail.send({ to: 'a@example.org' })", 'too-many-arguments', 'mail.send.('],
  ["'helpers'.use; order.totl", 'missing-key', 'order.total'],
  ["'helpers'.use.hlaf.(4)", 'missing-key', '.half'],
  ["h = 'helpers'.use; h.half(4)", 'too-many-arguments', 'h.half.(4)'],
  ["'helpers'.use; 4.duoble", 'unknown-message', 'double:'],
  ["'helper'.use", 'missing-module', 'modules'],
  ["'Regex'.use", 'missing-module', 'library()'],
]

const SOUND = [
  "vip.if(() => log.('vip'), () => log.('other'))",
  "vip.if('vip', order.total * 2)",
  "order.get(phone:).if(p => log.(p), 'write')",
  "order.at(phone:).then(p => p + '!').else(() => 'none')",
  'order.at(size:).then(size => size.at(d:)).else(() => 0)',
  "'12'.as\\number.then(n => (n > 20).if(() => (ok: n), () => (err: 'small'))).else(why => why)",
  "(order.coupon != nil:).then(() => order.coupon.code == 'A')",
  'vip.then(() => user.admin.()).else(() => false:)',
  'user.admin.().else(() => vip)',
  'vip.and(user.admin.())',
  'vip.and(user.admin.(order)).if(1, 2)',
  '(order.coupon != nil:) & (order.coupon != 5)',
  '(order.total > 1) & (order.total.abs < 500) & vip',
  'vip & order.tags.is\\empty.!',
  "order.coupon.or('none')",
  "order.get(coupon: code:) == 'A'",
  'log.then(() => log.(1))',
  'mail.send.if(send => send.(1), nil:)',
  'send = mail.get(post:).or(() => 0); send.()',
  'send = mail.send.or(log); send.(1)',
  'mail.send != nil:',
  'order.coupon.or(user.admin.(1))',
  'users.filter(u => u.admin).map(u => u.admin.())',
  "user.admin.assert('needs a function'); user.admin.()",
  'mail.get(send:).then(() => mail.send.(1))',
  '{ handler: order.get(h:).or(() => 1) }.handler.()',
  "(() => 'absent'.use).try.if(m => m, 'no plugin')",
  "{ 'a=b'.split('=').unwrap }",
  "[{ a: 'true' }].map(doc => doc == { a: vip.if(true:, 0) })",
  "['nil' 'a'].filter(text => text != nil:)",
  'order.tags.each(log)',
  'gcd = (a b) => (b == 0).then(() => a).else(() => gcd.(b, a % b)); gcd.(12, 18)',
  '(rest phone) = order.take(phone:); rest.put(seen: phone)',
  'order.take(phone:).self.put(seen: true:)',
  'order.take(phone:).to\\json',
  'log.(order.take(phone:))',
  'order.tags.pop.then((rest last) => rest.push(last))',
  'order.tags.collect([], Transducers.take(1) |> Transducers.map(t => t))',
  'order.tags.zip.len + order.tags.zip([]).len',
  '(order.total, 1).max(2) + (1, 2).+',
  "rates.keys.includes(DE:) & rates.keys.map(k => k.to\\string).includes('DE')",
  "order.tier.cond { 'gold' 10, (t => t.len > 3) 5, else: 0 }",
  'order.size.same_as({ h: 2, w: 1 }) & (order.size == { w: 1, h: 2 }) & (order.size != { h: 9, w: 1, d: 0 })',
  '[9007199254740992, 1e21, 100000000000000000000000, 3.14159265358979323846, 0xff]',
  "'helpers'.use.half.(4.double)",
  "'github.com/gab-language/cgab@0.1.4:Atoms'.use.make(1).atom\\deref",
  '(() => log.(1)).try; (n => log.(n)).retry(2); order.tags.map_concurrent(2, t => log.(t))',
  'vip.if(() => log.(1), nil:); 2',
  "take: .def(Records.t, key => self); order.tags.take(1).push('d')",
  "# allow: falsy-then\nvip.then(() => log.('vip')).else(() => log.('other'))",
]

describe.each(MISTAKES)('%s', (source, code, cure) => {
  test(`is ${code}`, () => {
    const { gab, sample } = setUp()
    const problem = gab.check(source, { sample }).problems.find((each) => each.code === code)
    expect(problem.hints[0]).toContain(cure)
  })

  test.each(WAYS)('is stopped with no sample, run %s', async (_way, settings, extensions) => {
    const { gab, sample, calls } = setUp({ strict: '0.3', extensions })
    const error = await tuned(settings, () => failureOf(() => gab.eval(source, { bindings: sample })))
    expect(error.location.name).toBe('<eval>')
    expect(calls.flat()).not.toContain('other')
  })
})

describe.each(SOUND)('%s', (source) => {
  test('is clean', () => {
    const { gab, sample } = setUp()
    for (const options of [{ sample }, { params: Object.keys(sample) }])
      expect(gab.check(source, options).problems).toEqual([])
  })

  test.each(WAYS)('comes to the same when strict, run %s', async (_way, settings, extensions) => {
    const [plain, strict] = await tuned(settings, () =>
      [false, '0.3'].map((strict) => {
        const { gab, sample, calls } = setUp({ strict, extensions })
        return [gab.eval(source, { bindings: sample }), calls]
      }),
    )
    expect(strict).toEqual(plain)
  })
})

test.each([
  "vip.then(() => log.('vip')).else(() => log.('other'))",
  'order.get(phone:).then(p => log.(p))',
  'vip.and(() => false:)',
  "user.admin.then(() => 'all rights')",
  'order.take(phone:).put(seen: true:)',
  'order.tags.zip([1 2 3])',
  "rates.keys.includes('DE')",
  'order.size == { h: 2, w: 1 }',
  'order.total == 9007199254740993',
  "'helpers'.use; mail.send(1); 1",
  "vip.else(() => 'absent'.use)",
])("true and '0.2' go on accepting %s", (source) => {
  for (const strict of [true, '0.2']) {
    const { gab, sample } = setUp({ strict })
    expect(() => gab.eval(source, { bindings: sample })).not.toThrow()
  }
})

test('a level that does not exist is refused', () => {
  expect(failureOf(() => new Gab({ strict: '0.9' })).message).toContain("'0.2' or '0.3'")
})

test('one compiled script is judged anew on the data of each run', () => {
  const rule = new Gab({ strict: '0.3' }).compile("vip.then(() => price.(1)).else(() => 'other')", {
    params: ['vip', 'price'],
  })
  const outcomes = [5, null, 6, false].map((value) => {
    try {
      return rule.eval({ vip: true, price: () => value })
    } catch (error) {
      return error.code
    }
  })
  expect(outcomes).toEqual([5, 'type-mismatch', 6, 'type-mismatch'])
})

describe('seeing through use', () => {
  const codesOf = (modules, source) => new Gab({ modules }).check(source).problems.map(({ code }) => code)

  test('it follows modules into modules, by relative names too', () => {
    const modules = { 'a/one': "{ two: './two'.use }", 'a/two': 'shout: .def(() => 1); { x: 1 }' }
    const sources = ["'a/one'.use.two.x.shout", "'a/one'.use.two.y", "'a/one'.use; 1.whisper"]
    expect(sources.map((source) => codesOf(modules, source))).toEqual([[], ['missing-key'], ['unknown-message']])
  })

  test.each([
    ['has to be waited for', () => Promise.reject(new Error('offline'))],
    ['cannot be read', () => JSON.parse('{')],
    ['uses itself', { m: "'m'.use" }],
    ['defines what it works out', { m: "'a'.to\\message.def(1)" }],
  ])('it keeps quiet about a module that %s', (_why, modules) => {
    expect(codesOf(modules, "'m'.use.a; 1.nope")).toEqual([])
  })

  test('a module that does not compile is reported where it is used', () => {
    expect(new Gab({ modules: { m: '\n{ a:' } }).check("'m'.use.a").problems).toMatchObject([
      { code: 'missing-module', hints: [expect.stringContaining('m:2')] },
    ])
  })

  test('it runs no module, and calls no async loader', () => {
    const [print, load] = [jest.fn(), jest.fn()]
    const gab = new Gab({ stdout: print, modules: { m: "'loaded'.println" } })
    gab.addModules(async (name) => load(name))
    expect(gab.check("'m'.use; 'other'.use").problems).toEqual([])
    expect([print.mock.calls, load.mock.calls]).toEqual([[], []])
  })

  test('a module that has run counts as it was then', () => {
    const modules = { m: '{ a: 1 }' }
    const gab = new Gab({ modules, strict: '0.3' })
    gab.eval("'m'.use")
    modules.m = '{ b: 1 }'
    expect(gab.eval("'m'.use.a")).toBe(1)
  })

  test('endless modules end', () => {
    expect(codesOf((name) => `'${name}a'.use; '${name}b'.use`, "'m'.use")).toEqual([])
  })
})

describe('hints', () => {
  const hintsOf = (source) => {
    const gab = new Gab({ extensions: [library()] })
    return [gab.check(source).problems[0].hints.join(), failureOf(() => gab.eval(source)).hints.join()]
  }

  test.each([
    ["'a'.match('a')", "'Regex'.use"],
    ["'a'.as\\uri", "'Uri'.use"],
    ['{ a: 1 }.to\\bencode', "'Bencode'.use"],
    ["'hello'.(1)", 'text.at(index)'],
    ['[1].mpa(x => x)', 'map:'],
    ['[1].lenn', 'len:'],
    ['1.timeout(5)', '(() => …).timeout'],
  ])('%s points to %s', (source, cure) => {
    for (const hint of hintsOf(source)) expect(hint).toContain(cure)
  })

  test.each(["'a'.ord", '6.nor(3)', '5.sign', '[1].insert(0, 1)', "'hello'.(1)", '5.(1)'])(
    '%s gets no guess',
    (source) => {
      for (const hint of hintsOf(source)) expect(hint).not.toContain('did you mean')
    },
  )
})
