import fc from 'fast-check'
import { Gab, takes, types } from 'gab-lang'
import { runs } from '../laws/arbitraries.js'
import { expression, PRELUDE, soup } from '../laws/programs.js'
import { failureOf } from '../support/helpers.js'

const sample = {
  order: {
    total: 120.5,
    tags: ['vip'],
    keys: 2,
    customer: { tier: 'gold' },
    lines: [{ price: 1 }, { price: 2, note: null }],
  },
  x: 3,
  f: (n) => n,
}
const problemsOf = (source, gab = new Gab()) => gab.check(source, { sample }).problems
const codesOf = (...args) => problemsOf(...args).map(({ code }) => code)

// A mistake, its code, the Gab in its hint, and a near miss that is clean.
test.each([
  ['x > 1 & x < 9', 'precedence', '(x > 1) & (x < 9)', 'x & 1 == 0'],
  ['x < x + 1', 'precedence', 'x < (x + 1)', 'x * 2 + 1 < x'],
  ['(0 -> x - 1).map(f)', 'precedence', '0 -> (x - 1)', '(x - 1 -> x).map(f)'],
  ['x == 1 | x == 2 | x == 3', 'precedence', '(x == 1) | (x == 2) | (x == 3)', '(x == 1) | (x == 2)'],
  ['x > 1 & 9 > x', 'precedence', '(x > 1) & (9 > x)', 'x | 4 > 1'],
  ['order.total > x.then(() => 1)', 'precedence', '(order.total > x).then', 'x > (x > 1).then(() => 1).else(() => 2)'],
  ['x * -x', 'habit', 'x.negate', 'x * -1'],
  ["order.tags.index_of('a') != -1", 'habit', '!= nil:', "order.tags.index_of('a') != 0"],
  ['order.tags.includes(vip:)', 'never-equal', "'vip'", 'order.tags.includes(f.(1))'],
  [
    "order.put(n: '1'.as\\number)",
    'status-as-value',
    '.unwrap',
    "(status n) = '1'.as\\number; order.put(status: status)",
  ],
  ["n = '1'.as\\number; { count: n }", 'status-as-value', '.unwrap', "(status n) = '1'.as\\number; { status: status }"],
  [
    '{ gold: 1 }.at(order.customer.tier)',
    'key-kind',
    '.get(order.customer.tier)',
    "{ 'gold' 1 }.at(order.customer.tier)",
  ],
  ["'{}'.as\\json.unwrap.name", 'key-kind', 'as\\json(messages:)', "'{}'.as\\json(messages:).unwrap.name"],
  ['order.cond { (o => o.totl > 1) 1 }', 'missing-key', 'o.total', 'order.cond { (o => o.total > 1) 1 }'],
  ["x.cond { (x > 1) 'a' }", 'wrong-kind', '(_ => x > 1)', "x.cond { f 'a' }"],
  ['order.lines.sum', 'wrong-kind', 'sum(item => …)', 'order.lines.map(f).sum'],
  ['x.to\\upper', 'unknown-message', 'def', 'x.is\\number.then(() => 1).else(() => x.to\\upper)'],
  ['x.min(nil:)', 'wrong-kind', 'x.min(', 'cap = nil:; cap.then(() => x.min(cap))'],
  ['3.or(1)', 'always-true', '(n != 0)', 'settings = { tries: 3 }; settings.tries.or(1)'],
  ['x 18', 'dropped-value', 'x == 18', 'f.(x); 18'],
  ['x -1', 'dropped-value', 'x - 1', '[x -1]'],
  ['out = []; out.push(x); out', 'dropped-value', 'out = out.push(x)', 'out = []; out.push(x.println); out'],
  [
    'out = []; order.tags.each(t => out.push(t)); out',
    'dropped-value',
    'map or reduce',
    'order.tags.each(f); do y = 1 end; y',
  ],
  ['x === 3', 'unknown-message', '==', '===: .def(() => 1); x === 3'],
  ['x > 1 && x < 9', 'unknown-message', '(a > 1) & (a < 9)', 'f.(1).use; (x > 1) && (x < 9)'],
  ['f.(1).contains(1)', 'unknown-message', 'includes(value)', 'f.(1).contains'],
  ['1 < x < 9', 'unknown-message', '(a < x) & (x < b)', '(1 < x) == (x < 9)'],
  [
    '(x > 5).then(() => order.customer.teir)',
    'missing-key',
    'order.customer.tier',
    'order.has(coupon:).then(() => order.coupon)',
  ],
  [
    'order.lines.filter(f).map(line => line.prise)',
    'missing-key',
    'line.price',
    'order.lines.map(line => line.note.text)',
  ],
  ['order.customer.max', 'missing-key', 'get(max:)', 'order.tags.max'],
  ['order.keys + 1', 'hidden-key', 'order.(keys:)', 'order.customer.keys'],
  ["order.customer.at('tier')", 'key-kind', 'order.customer.at(tier:)', "order.customer.get('tier')"],
  ["{ 'a' 1 }.a", 'key-kind', ".('a')", "{ 'a' 1 }.('a')"],
  ['order.total >', 'too-few-arguments', 'order.total > other', '(order.total, 1) >'],
  ["'$ of $'.sprintf(x)", 'too-few-arguments', 'sprintf(a, b)', "'$ of $'.sprintf(f.(x))"],
  ['order.total.floor(2)', 'too-many-arguments', 'round(places)', 'order.take(total:).len'],
  ["order.tags[0] == 'vip'", 'too-many-arguments', 'order.tags.(0)', 'order.tags.push[0]'],
  ['{ a: order.total b: 1 }', 'too-many-arguments', 'order.total, b:', '{ a: x b: 1 }'],
  ['order.total > 100 ? 10 : 0', 'too-many-arguments', '(order.total > 100).and(10)', '(x?, 10)'],
  ['order.customer.tier > 5', 'wrong-kind', 'as\\number', "order.customer.tier > '5'"],
  ['[1].reduce((a b) => a + b, 0)', 'wrong-kind', 'reduce(start, (total item) => …)', '[1].reduce(0, f)'],
  ["['1'].map(s => s.as\\number)", 'status-as-value', '.unwrap', "['1'].mapfilter(s => s.as\\number)"],
  [
    "parts = 'a,b'.split(','); parts.len",
    'status-as-value',
    'split_all',
    "(status head) = 'a,b'.split(','); (status == ok:, head.len)",
  ],
  ['x.unwrap_or(0)', 'not-a-result', 'x.or(0)', 'f.(x).unwrap_or(0)'],
  ['(x > 1).then(() => x > 2).else(() => true:)', 'falsy-then', 'cond', '(x > 1).then(() => x > 2).else(() => false:)'],
  ['[1 2].filter(n => n % 2)', 'always-true', '(n != 0)', 'order.total.or(0)'],
  ['order.customer.tier == gold:', 'never-equal', "'gold'", 'order.customer.tier == nil:'],
  ['x % 0.25', 'fraction', 'x.mod(0.25)', 'x % 2'],
  ['x = 2', 'assignment-as-value', 'x == 2', 'x = 0.max(x - 2).round'],
  ["{ 'discount': 10 }", 'record-pairs', '{ discount: value }', "{ 'discount' 10 }"],
  ['[1].map(n => { n * 2 })', 'record-pairs', 'do n * 2 end', '[1].map(n => { n, 2 })'],
  ['f(2)', 'habit', 'f.(2)', '[f (2)]'],
  ['f.(5, -x)', 'habit', 'x.negate', 'f.(5, -1, 5 - x)'],
  ['order.customer?.tier', 'habit', 'order.customer.get(tier:)', 'order.customer?.len'],
  ["order.tags.has('vip')", 'habit', "includes('vip')", 'order.tags.has(x)'],
  ['order.tags.first', 'habit', 'order.tags.head', 'order.tags.pop.first'],
  ['order.tags.all(t => t.is\\empty)', 'habit', 'every(t => t.is\\empty)', 'order.tags.*.all'],
  ['order.lines.sort((a b) => 0)', 'habit', 'sort_desc(item => key)', 'order.lines.sort(a => 0)'],
  ["'Hi ${x}'", 'habit', 'sprintf(x)', '"Hi ${x}"'],
])('%s is %s', (source, code, gab, nearMiss) => {
  expect(problemsOf(source)).toMatchObject([{ severity: 'warning', code, hints: [expect.stringContaining(gab)] }])
  expect(problemsOf(nearMiss)).toEqual([])
})

test('a problem has its place, its end and its text', () => {
  const [problem] = new Gab().check("'😀' + '😀'.lne", { name: 'rule' }).problems
  expect(problem).toMatchObject({ location: { name: 'rule', line: 1, column: 10 }, end: { line: 1, column: 14 } })
  expect(problem.format()).toMatch(
    /^warning unknown-message: '😀' does not answer lne:\n --> rule:1:10\n[^]*did you mean len:\?$/,
  )
})

test('it goes on after errors, and says nothing more of a line that it had to mend', () => {
  const source = [
    'a = nope + nope2',
    "b = 'open",
    'c = [nope 1)',
    'd = (.len)',
    '1 = 2',
    'e = ‘',
    'g = )',
    'a + b * c + d + e',
    'nope3 = (',
  ].join('\n')
  expect(problemsOf(source).map(({ code, location }) => `${location.line} ${code}`)).toEqual([
    '1 unbound',
    '1 unbound',
    '2 syntax',
    '3 syntax',
    '4 syntax',
    '5 binding',
    '6 syntax',
    '7 syntax',
    '8 precedence',
    '9 syntax',
  ])
})

test('values that are built from each other, over and over, do not blow up', () => {
  const chained = (line, count, last) => codesOf(`a = { k: 1 }; b = { k: 2 }\n${line.repeat(count)}${last}`)
  expect([
    chained('(a b) = ([a b].head, [b a].last)\n', 3000, 'a.z'),
    chained('a = [a a]\n', 3000, `a${'.head'.repeat(3000)}`),
  ]).toEqual([[], []])
})

test('it has the limits of compile', () => {
  const gab = new Gab({ limits: { sourceLength: 10, nesting: 2 } })
  expect(['1 + 2 + 3 + 4', '[[[1]]]'].map((source) => codesOf(source, gab))).toEqual([['limit'], ['limit']])
})

test('it knows what the host has defined, and what not', () => {
  const gab = new Gab({ globals: { rates: { de: 19 } } })
  gab.def('shout', types.string, takes([types.number], String))
  gab.def('floor', types.number, () => 0)
  expect(
    ["'a'.shout(1)", 'order.shout', 'x.floor(2)', 'x.shout', 'rates.fr'].map((source) => codesOf(source, gab)),
  ).toEqual([[], [], [], ['unknown-message'], ['missing-key']])
})

test('a comment silences one warning by its code, and no error', () => {
  const sources = [
    'x + x * 2 # allow: precedence',
    '# allow: precedence\ny = x + x * 2\ny - x * 2',
    'x + x * 2 # allow: habit',
    'nope # allow: unbound',
  ]
  expect(sources.map((source) => codesOf(source))).toEqual([[], ['precedence'], ['precedence'], ['unbound']])
})

test.each([
  ['order.customer.tier.len + order.total.round(2)', ['order.customer.tier', 'order.total']],
  ['c = order.customer; f = () => c.address.city; Strings.make(f.(), rate)', ['order.customer.address.city', 'rate']],
  ['order.lines.sum(line => line.price) + order.get(coupon: value:)', ['order.lines', 'order.coupon.value']],
  ['vip: .def(() => 1); order.customer.vip', ['order.customer']],
  ['order = 1; order', []],
  ['[order.a.zip, order.b.push, order.c.at_via]', ['order.a', 'order.b', 'order.c']],
])('%s reads %j', (source, reads) => {
  expect(new Gab().check(source).reads).toEqual(reads)
  expect(new Gab({ globals: { rate: 1 } }).compile(source, { params: ['order'] }).reads).toEqual(reads)
})

test('a null under a key is reported as any other value there is', () => {
  const [withNull, withNumber] = [null, 1].map(
    (get) => new Gab().check('o.get(a:)', { sample: { o: { get } } }).problems,
  )
  expect(withNull).toEqual(withNumber)
  expect(withNull).toMatchObject([{ code: 'too-many-arguments' }])
})

test('a sample tells a key from a builtin', () => {
  expect([{}, { sample: { stats: { max: 1 } } }].map((options) => new Gab().check('stats.max', options).reads)).toEqual(
    [['stats'], ['stats.max']],
  )
})

test('on any text it never throws, never calls the host, and has an error just when compile fails', () => {
  const host = jest.fn()
  const gab = new Gab({ globals: { g: host }, stdout: host, modules: host, random: host })
  gab.def('len', types.any, takes([{ description: 'mine', read: host }], host))
  const sample = { f: host, x: Object.defineProperty({ a: [1] }, 'len', { enumerable: true, get: host }) }
  sample.x.self = sample.x
  const compiles = (text) => {
    try {
      return Boolean(gab.compile(text, { params: ['f', 'x'] }))
    } catch {
      return false
    }
  }
  fc.assert(
    fc.property(
      fc.oneof(
        fc.string({ unit: 'binary' }),
        soup,
        expression.map((text) => `${PRELUDE}; g.(${text})`),
      ),
      (text) => {
        const { problems } = gab.check(text, { sample })
        expect(problems.every(({ severity }) => severity === 'warning')).toBe(compiles(text))
        for (const problem of problems) expect(problem.format()).toMatch(/^(warning [\w-]+|syntax|unbound|binding): /)
      },
    ),
    runs(3000),
  )
  expect(host).not.toHaveBeenCalled()
})

describe('a strict interpreter', () => {
  const gab = new Gab({ strict: true, modules: { m: '1 + 2 * 3' } })

  test.each(['zip', 'ok', 'first'])('refuses a missing key named %s, and reads one that is there', (name) => {
    const read = (data) => gab.eval(`data.${name}`, { bindings: { data } })
    expect(read({ [name]: 1 })).toBe(1)
    expect(failureOf(() => read({ other: 1 })).hints).toEqual([`for a key that may be missing, write .get(${name}:)`])
  })

  test('refuses source that has a problem, wherever it comes from', () => {
    const source = '1 + 2 * 3'
    for (const attempt of [
      () => gab.eval(source),
      () => gab.compile(source),
      () => gab.session().run(source),
      () => gab.eval("'m'.use"),
    ])
      expect(failureOf(attempt)).toMatchObject({
        code: 'syntax',
        message: expect.stringContaining('(precedence)'),
        location: { column: 7 },
      })
    expect(gab.eval(`${source} # allow: precedence`)).toBe(9)
  })

  test.each([
    'r.at(name)',
    'r.has(name)',
    'r.put(name 1)',
    'r.put_via(inner: name 1)',
    'r.at_via(inner: name)',
    'json.as\\json.unwrap.at(a:)',
    'r.keys',
    'r.len',
    'half % 2',
    '5 % half',
  ])('fails on %s, which only the data shows', (source) => {
    const bindings = { r: { a: 1, keys: 2, len: 3, inner: { a: 1 } }, name: 'a', json: '{"a":1}', half: 0.5 }
    expect(failureOf(() => gab.eval(source, { bindings }))).toMatchObject({
      code: 'type-mismatch',
      hints: [expect.any(String)],
    })
    expect(() => new Gab().eval(source, { bindings })).not.toThrow()
  })

  test('runs what is sound', () => {
    expect(
      gab.eval("[r.get('a'), r.len, r.put('b' 1).len, r.zip, 7 % 2, r.at(a:).unwrap]", {
        bindings: { r: { a: 1, zip: 5 } },
      }),
    ).toEqual([1, 2, 3, 5, 1, 1])
  })
})
