import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import Decimal from 'decimal.js'
import fc from 'fast-check'
import { Gab, takes, toJS, types } from 'gab-lang'
import { exactNumbers, library } from 'gab-lang/library'
import { runs } from '../laws/arbitraries.js'
import { outcomeOf, parseCases } from '../support/cases.js'
import { failureOf } from '../support/helpers.js'
import { tuned, WAYS } from '../support/ways.js'

const exact = ({ extensions = [], ...options } = {}) =>
  new Gab({ ...options, extensions: [...extensions, library(), exactNumbers()] })
const cases = parseCases(readFileSync(join(__dirname, 'cases.gab'), 'utf8'))

describe.each(WAYS)('run %s', (_way, settings, extensions) => {
  test.each(cases)('line $line', async ({ source, expected }) => {
    expect(await tuned(settings, () => outcomeOf(source, (options) => exact({ ...options, extensions })))).toEqual(
      expected,
    )
  })

  test('one script, on changing numbers, answers as an independent decimal library does', async () => {
    const Exact = Decimal.clone({ precision: 700, modulo: Decimal.ROUND_FLOOR })
    const number = fc.oneof(
      fc.integer({ min: -1000, max: 1000 }),
      fc.maxSafeInteger(),
      fc.integer({ min: -1e7, max: 1e7 }).map((cents) => cents / 100),
      fc.double({ min: -1e15, max: 1e15, noNaN: true }).filter((each) => Math.abs(each) > 1e-15),
      fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }),
    )
    await tuned(settings, () => {
      const script = exact({ extensions }).compile(
        '[a + b, a - b, a * b, [a b].sum, a / b, a.mod(b), a.pow(3), a < b, a == b]',
        { params: ['a', 'b'] },
      )
      fc.assert(
        fc.property(number, number.filter(Boolean), (a, b) => {
          const [x, y] = [a, b].map((each) => new Exact(String(each)))
          const plain = (result, isWhole = x.isInt() && y.isInt()) =>
            isWhole && result.isInt() && result.abs().gt(Number.MAX_SAFE_INTEGER)
              ? BigInt(result.toFixed())
              : result.toNumber() + 0
          const results = [x.plus(y), x.minus(y), x.times(y), x.plus(y), x.div(y), x.mod(y)].map((each) => plain(each))
          const answered = script.eval({ a, b }).map((each) => (each === 0 ? 0 : each))
          expect(answered).toEqual([...results, plain(x.pow(3), x.isInt()), x.lt(y), x.eq(y)])
        }),
        runs(500),
      )
    })
  })
})

test('a quarter added to each price up to 100 gives the right cent', () => {
  const cents = exact().eval('(1 -> 10000).map(n => (n / 100 * 1.25).round(2) * 100)')
  expect(cents).toEqual(cents.map((_, index) => Math.floor(((index + 1) * 125 + 50) / 100)))
})

test('a bigint goes in and comes back, by every way', async () => {
  const id = 505874924095815700n
  const gab = exact({ globals: { id, next: (n) => n + 1n } })
  gab.addGlobals({ later: id })
  const channel = gab.channel()
  void channel.put(id)
  const source = '[id, later, next.(id - 1), data.ids.(0), channel.>!.unwrap]'
  expect(await gab.evalAsync(source, { bindings: { data: { ids: [id] }, channel } })).toEqual(Array(5).fill(id))
  expect(gab.compile('n + 0', { params: ['n'] }).eval({ n: id })).toBe(id)
  expect(gab.session().eval('n', { bindings: { n: id } })).toBe(id)
  expect([gab.send(id, '+', 0n), gab.call(gab.run('n => n')[0], id)].map(([value]) => toJS(value))).toEqual([id, id])
  expect(gab.eval('n => n - 505874924095815699')(id)).toBe(1)
})

test('another interpreter is as it was, even inside a host function', () => {
  const plain = new Gab().compile('[0.1 + 0.2, n]', { params: ['n'] })
  expect(exact().eval('f.()', { bindings: { f: () => plain.eval({ n: 2n ** 60n }) } })).toEqual([0.1 + 0.2, 2 ** 60])
})

test('a host function that asks for a number gets the nearest, unless that is to be refused', () => {
  const halve = (gab) =>
    gab.def(
      'halve',
      types.number,
      takes([types.number], (a, b) => (a + b) / 2),
    )
  expect(exact({ extensions: [halve] }).eval('9007199254740993.halve(0)')).toBe(2 ** 52)
  for (const source of ['9007199254740993.halve(0)', '0.halve(9007199254740993)'])
    expect(failureOf(() => exact({ strict: '0.3', extensions: [halve] }).eval(source)).message).toContain(
      'would lose digits',
    )
})

test.each([
  'square = n => square.(n * n); square.(3)',
  'n = 7.pow(100000); (1 -> 1000).each(() => n.to\\string)',
  "'9'.repeat(1000000).as\\number",
  'n = 7.pow(100000); (1 -> 1000).each(() => n + 0.5)',
])('huge numbers pay for their work: %s', (source) => {
  expect(failureOf(() => exact().run(source, { limits: { steps: 1e6 } })).message).toContain('steps')
})

test('the checker goes on checking arithmetic, and has no digits to warn of', () => {
  const codes = ['1 + 2 * 3', "9007199254740993 + 'a'", '9007199254740993.min(1)'].map((source) =>
    exact()
      .check(source)
      .problems.map(({ code }) => code),
  )
  expect(codes).toEqual([['precedence'], ['wrong-kind'], []])
})

describe("without it, under strict: '0.3'", () => {
  const bindings = { big: 9007199254740991, text: '505874924095815681' }

  describe.each(WAYS)('run %s', (_way, settings, extensions) => {
    test.each([
      'big + 2',
      '0 - big - 2',
      'big * 3',
      'big.++.++',
      '[big 2].sum',
      '3.pow(40)',
      'text.as\\json',
      'text.as\\number',
      'text.as\\integer',
    ])('%s fails, and names the cure', async (source) => {
      const error = await tuned(settings, () =>
        failureOf(() => new Gab({ strict: '0.3', extensions }).eval(source, { bindings })),
      )
      expect(error).toMatchObject({ code: 'type-mismatch', hints: [expect.stringContaining('exactNumbers()')] })
      expect(() => new Gab({ strict: true }).eval(source, { bindings })).not.toThrow()
    })
  })

  test('so does a bigint that would be shown with other digits', () => {
    expect(failureOf(() => new Gab({ strict: '0.3' }).eval('n', { bindings: { n: 2n ** 60n } })).hints[0]).toContain(
      'exactNumbers()',
    )
  })

  test('what loses no digit of a whole number is as before', () => {
    const source =
      "[big + 1, 1e15 * 1000, 10.pow(30), 6.022e23 * 3, 0.1 + 0.2, big * 1.5, 2.pow(-3), '1e30'.as\\json.unwrap]"
    expect(new Gab({ strict: '0.3' }).eval(source, { bindings })).toEqual(new Gab().eval(source, { bindings }))
  })
})
