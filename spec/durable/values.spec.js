import fc from 'fast-check'
import { fromJS, Gab, show } from 'gab-lang'
import { durable } from 'gab-lang/durable'
import { exactNumbers } from 'gab-lang/library'
import { runs as tries, value } from '../laws/arbitraries.js'
import { languageCases, outcomeOf, showAll } from '../support/cases.js'
import { world } from '../support/durable.js'
import { rejectionOf } from '../support/helpers.js'

test('any value comes back as it was, from a binding, a step and an event', () =>
  fc.assert(
    fc.asyncProperty(value, async (original) => {
      const here = world({ steps: { fetch: () => original } })
      await here.runs.start('a', "(bound, fetch.(), Events.wait('x'))", { bound: original })
      const { values } = await here.runs.send('a', 'x', original)
      expect(values.map(show)).toEqual(Array(3).fill(show(original)))
    }),
    tries(100),
  ))

test.each([
  "{ b: 1, a: 2, '1'.to\\message 3 }",
  "{ 'b' 1, b: 2, 1 3, [1] 4 }",
  "{ '$date'.to\\message 1 }",
  "{ '__proto__'.to\\message { x: 1 }, toJSON: 2 }",
  '[{}, [], [0 1 1].tally, \\{ a: b: }]',
  "[0 / 0, 1 / 0, -1 / 0, 0 * -1, 1e21, 0.1, 2.pow(100), 1e300, 'nil', nil:, none:, true:]",
  "['2027-01-01T00:00:00.123Z'.as\\date.unwrap, 'é😀'.to\\binary, ''.to\\binary, 1 -> 3]",
])('%s is the same after the journal', async (source) => {
  const create = () => new Gab({ extensions: [exactNumbers] })
  const [original] = create().run(source)
  const { value, values } = await durable({ create }).start('a', source)
  const asJson = (data) => showAll(create().run('(() => data.to\\json).try', { bindings: { data } }))
  expect([show(values[0]), asJson(values[0])]).toEqual([show(original), asJson(original)])
  expect(value).toEqual(create().eval(source))
})

test('the host’s bigints, large binaries and broken text are kept whole', async () => {
  const data = [
    2n ** 60n,
    -(10n ** 30n),
    new Uint8Array(100_000).map((_, at) => at),
    '\ud800\0\n\u2028',
    new Date(-8e15),
  ]
  const here = world({ extensions: [exactNumbers] })
  await here.runs.start('a', "Events.wait('x')")
  expect((await here.runs.send('a', 'x', data)).value).toEqual(data)
})

describe('what cannot be kept', () => {
  class Account {}

  test.each([
    ['note.({ f: x => x })', 'the arguments of note: <gab\\block'],
    ['note.(Channels.make)', 'is not data'],
    ['note.({ Messages.gen 1 })', 'is not data'],
    ['note.((1 -> 600).reduce([], list => [list]))', 'nested more than 500 deep'],
    ['note.((1 -> 60).reduce([], list => [list list]))', 'longer than'],
    ['account.retry(3)', 'the answer of account'],
    ['Fibers.make(() => 1)', "the script's answer"],
  ])('%s fails the run', async (source, text) => {
    const here = world({ steps: { note: () => {}, account: () => new Account() } })
    const { error } = await here.runs.start('a', `(() => ${source}).try`)
    expect(error).toMatchObject({ code: 'type-mismatch', message: expect.stringContaining(text) })
    expect(here.calls).toEqual(source.startsWith('account') ? [['account', 1]] : [])
  })

  test.each([[new Account()], [() => 1], [{ ids: new Set() }], [fromJS([Promise.resolve()])]])(
    '%p is refused as a binding or an event, and nothing is written',
    async (data) => {
      const here = world()
      expect((await rejectionOf(here.runs.start('a', '1', { data }))).message).toContain('cannot keep the binding data')
      await here.runs.start('a', "Events.wait('x')")
      expect((await rejectionOf(here.runs.send('a', 'x', data))).message).toContain('the value of the event x')
      expect(await here.runs.send('a', 'x', 1)).toMatchObject({ value: 1 })
    },
  )
})

test('the language cases come to the same in a durable run, unless it refuses them or a fiber never waits', async () => {
  const asDurable = (options) => ({
    async runAsync(source) {
      const create = () => new Gab({ ...options, limits: { steps: 1_000_000 } })
      const state = await durable({ create }).start('a', source)
      if (state.error) throw state.error
      return state.values
    },
  })
  const cases = languageCases().filter(({ isHeavy }) => !isHeavy)
  const outcomes = await Promise.all(cases.map(({ source }) => outcomeOf(source, asDurable)))
  const compared = cases
    .map(({ source, expected }, index) => ({ source, expected, outcome: outcomes[index] }))
    .filter(({ outcome }) => !/durable run cannot|journal cannot keep|limit of 1000000 steps/.test(outcome.error))
  expect(compared.length).toBeGreaterThan(0.95 * cases.length)
  for (const { source, expected, outcome } of compared) expect({ source, ...outcome }).toEqual({ source, ...expected })
})
