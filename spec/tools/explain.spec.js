import { join } from 'node:path'
import fc from 'fast-check'
import { Gab } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { explain } from 'gab-lang/tools'
import { runs } from '../laws/arbitraries.js'
import { expression, PRELUDE } from '../laws/programs.js'
import { languageCases, outcomeOf } from '../support/cases.js'
import { delay, folderWith, node, PROJECT } from '../support/helpers.js'

const briefly = ({ steps }) => steps.map(({ text, times, answer }) => [text, times, answer])

test('there is a step for each send that ran, and none for the branch that did not', async () => {
  const source = '(order.total * 2 > 100).if(() => 1 + 1, () => 2 + 2)'
  const explanation = await explain(new Gab(), source, { bindings: { order: { total: 60 } }, name: 'rule' })
  expect(explanation.value).toBe(2)
  expect(briefly(explanation)).toEqual([
    ['order.total', 1, '60'],
    ['order.total * 2', 1, '120'],
    ['order.total * 2 > 100', 1, 'true:'],
    ['1 + 1', 1, '2'],
    [source, 1, '2'],
  ])
  expect(explanation.steps[0]).toMatchObject({ location: { name: 'rule', line: 1, column: 2 }, end: { column: 13 } })
  expect(explanation.skipped).toMatchObject([{ location: { column: 41 }, end: { column: 52 } }])
  expect(explanation.format().split('\n')).toEqual([
    source,
    '      |      |   |     |           |',
    '      60     120 true: 2           2',
  ])
})

test('a line comes to its outermost send or record', async () => {
  const { lines } = await explain(new Gab(), 'a = [1 + 1, 2 + 2]\n\n[a].map(x => {\n n: x.len }\n)\n[a.len, a.nope.()]')
  expect(lines.map(({ line, answer }) => [line, answer])).toEqual([
    [1, '[2 4]'],
    [3, '[[2 4]]'],
    [4, '{ n: 2 }'],
    [5, '[{ n: 2 }]'],
  ])
})

test('a failure comes with what happened before it', async () => {
  const explanation = await explain(new Gab(), '[1 2 nil:].map(x => x * 2).sum')
  expect(explanation).not.toHaveProperty('value')
  expect(explanation.error.code).toBe('missing-specialization')
  expect(briefly(explanation)).toEqual([
    ['x * 2', 3, '4'],
    ['[1 2 nil:].map(x => x * 2)', 1, undefined],
  ])
  expect(explanation.format()).toContain('(failed, after 4)')
  expect(await explain(new Gab(), '[1')).toMatchObject({ error: { code: 'syntax' }, steps: [] })
})

test('effects happen once, and answers are cut short', async () => {
  const fetch = jest.fn((n) => delay(1, 'x'.repeat(n)))
  const { steps, value } = await explain(new Gab(), 'fetch.(5000).len', { bindings: { fetch } })
  expect([value, fetch.mock.calls.length]).toEqual([5000, 1])
  expect(steps[0].answer.length).toBeLessThan(100)
})

test.each([[[]], [[jit()]]])('a loop of tail calls takes no depth, and its sends are counted', async (extensions) => {
  const gab = new Gab({ limits: { depth: 100 }, extensions })
  expect(briefly(await explain(gab, 'f = n => (n > 0).if(() => f.(n - 1), () => done:); f.(50000)'))).toEqual([
    ['n > 0', 50001, 'false:'],
    ['n - 1', 50000, '0'],
    ['f.(n - 1)', 50000, 'done:'],
    ['(n > 0).if(() => f.(n - 1), () => done:)', 50001, 'done:'],
    ['f.(50000)', 1, 'done:'],
  ])
})

test('the limits hold', async () => {
  const { error } = await explain(new Gab(), 'f = () => f.(); f.()', { limits: { steps: 1000 } })
  expect(error.code).toBe('limit')
})

describe('it changes no result', () => {
  const explaining = (gab) => ({
    async runAsync(source) {
      const { error, values } = await explain(gab, source)
      if (error) throw error
      return values
    },
  })
  async function compare(source, limits) {
    const outcomes = []
    for (const wrap of [(gab) => gab, explaining]) {
      const { values, code, prints } = await outcomeOf(source, (options) =>
        wrap(new Gab({ ...options, limits, random: () => 0.5 })),
      )
      outcomes.push({ source, values, code, prints })
    }
    expect(outcomes[1]).toEqual(outcomes[0])
  }

  test('of a language case', async () => {
    for (const { source, isHeavy } of languageCases()) if (!isHeavy) await compare(source)
  })

  test('of a random program', () =>
    fc.assert(
      fc.asyncProperty(expression, (text) => compare(`${PRELUDE}; ${text}`, { steps: 5000, depth: 200 })),
      runs(500),
    ))
})

test('gab run --explain prints the diagram, also when the program fails', async () => {
  const cwd = folderWith({ 'a.gab': '(1 + 2).nope' })
  expect(await node([join(PROJECT, 'dist/esm/gab.js'), 'run', '--explain', 'a.gab'], { cwd })).toEqual({
    code: 1,
    stdout: '(1 + 2).nope\n   |   |\n   3   (no answer)\n',
    stderr: expect.stringContaining('3 does not answer nope:'),
  })
})
