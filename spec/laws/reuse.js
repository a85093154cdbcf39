// The law for everything that a script remembers between runs. One compiled script runs on a series of different data,
// and some runs in between are stopped by a limit. Each of the others must come to the same as a fresh interpreter does
// on data that was converted whole.

import fc from 'fast-check'
import { fromJS, Gab } from 'gab-lang'
import { showAll } from '../support/cases.js'
import { runs } from './arbitraries.js'

const LIKE_BUILTINS = ['len', 'ok', 'get', 'zip', 'push', 'at_via', 'count', 'filter', 'self']

const STEPS = [
  ...['a', 'a', 'a', 'a', 'b', 'b', 'b', 'up', ...LIKE_BUILTINS].map((name) => `.${name}`),
  ...['.(0)', '.(a:)', ".('a')", '.at(b:)', '.has(a:)', '.at_via(a: b:)', '.get(a:)', ".get('b' 0)", '.is\\empty'],
  ...['.map(x => x.a)', '.filter(x => x.b)', '.find(x => x.has(a:))', '.sum(x => x.a.len)', '.sort(x => x.a)'],
]

/** A cycle is unrolled further than the longest path goes. */
const UNROLLED_DEPTH = 5

const path = fc.array(fc.constantFrom(...STEPS), { minLength: 1, maxLength: 3, size: 'small' })
const shortPath = fc.constantFrom(...STEPS).map((step) => [step])
const expression = fc
  .array(fc.oneof(shortPath, shortPath, path), { minLength: 1, maxLength: 2 })
  .map((paths) => `[${paths.map((steps) => `o${steps.join('')}`).join(', ')}]`)

// Data is drawn as a plan, so that it can be built twice: with its cycles, and with them unrolled.
const { object: objectPlan } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constantFrom('text', null, false)),
    fc.constantFrom({ is: 'root' }, { is: 'shared' }),
    fc.record({ items: fc.array(tie('value'), { maxLength: 3 }) }),
    tie('object'),
  ),
  object: fc.record({
    fields: fc.uniqueArray(fc.tuple(fc.constantFrom('a', 'a', 'a', 'b', 'b', 'up', ...LIKE_BUILTINS), tie('value')), {
      selector: ([name]) => name,
      maxLength: 4,
    }),
    // Records find their keys in another way above 8 keys, and above 32.
    keysBefore: fc.constantFrom(0, 0, 1, 9, 33),
    keysAfter: fc.constantFrom(0, 0, 0, 9),
  }),
}))

/** With no `depth`, a reference to the root is a cycle. */
function build(rootPlan, depth) {
  const root = {}
  const shared = { b: [{ a: 'x' }], a: 7 }
  let inner
  const fill = (object, { fields, keysBefore, keysAfter }) => {
    for (let index = 0; index < keysBefore; index++) object[`before${index}`] = 100 + index
    for (const [name, plan] of fields) object[name] = valueOf(plan)
    for (let index = 0; index < keysAfter; index++) object[`after${index}`] = 200 + index
    return object
  }
  const valueOf = (plan) => {
    if (plan?.is === 'shared') return shared
    if (plan?.is === 'root')
      return depth === undefined ? root : depth === 0 ? 0 : (inner ??= build(rootPlan, depth - 1))
    return plan?.items?.map(valueOf) ?? (plan?.fields ? fill({}, plan) : plan)
  }
  return fill(root, rootPlan)
}

const interruption = fc.option(
  fc.oneof(fc.record({ steps: fc.nat(12) }), fc.record({ allocation: fc.nat(1500) }), fc.record({ depth: fc.nat(2) })),
  { nil: undefined, freq: 2 },
)

async function outcomeOf(run) {
  try {
    return { values: showAll(await run()) }
  } catch (error) {
    return { code: error.code, location: error.location, message: error.message }
  }
}

/**
 * `sourceFor` makes the script of an expression that reads `o`. `gab` compiles it, and `method` is `run` or `runAsync`.
 * The same `gab` serves every script, as it would in a server.
 */
export function checkReuse(gab, method, count, sourceFor = (text) => text) {
  const series = fc.array(fc.tuple(objectPlan, interruption), { minLength: 2, maxLength: 5 })
  const law = fc.asyncProperty(expression, series, async (text, cases) => {
    const source = sourceFor(text)
    const script = gab.compile(source, { params: ['o'] })
    for (const [plan, limits] of cases) {
      if (limits) await outcomeOf(() => script[method]({ o: build(plan) }, { limits }))
      const actual = await outcomeOf(() => script[method]({ o: build(plan) }))
      const whole = fromJS(build(plan, UNROLLED_DEPTH))
      const expected = await outcomeOf(() => new Gab()[method](source, { bindings: { o: whole } }))
      const isCyclic = JSON.stringify(plan).includes('"root"')
      // A cycle is refused if it is converted. An error shows one as `…`, where the unrolled data goes on.
      if (isCyclic && actual.message?.includes('holds itself')) continue
      if (isCyclic) actual.message = expected.message
      expect(actual).toEqual(expected)
    }
  })
  return fc.assert(law, runs(count))
}
