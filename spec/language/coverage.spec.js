import { Gab, GabError } from 'gab-lang'
import { coreBuiltins } from '../../lib/builtins/index.js'
import { Native } from '../../lib/runtime/blocks.js'
import { languageCases, outcomeOf } from '../support/cases.js'

/** Files and sockets share their methods with the standard streams, and are tested in spec/node. */
const builtins = coreBuiltins.filter(({ type }) => type !== 'io\\file' && type !== 'io\\socket')

test('the cases reach every builtin', async () => {
  const cases = languageCases().filter(({ source }) => !/00000|forever/.test(source))
  const reached = new Set()
  for (const { spec } of builtins.filter(({ spec }) => spec instanceof Native)) {
    const form = spec.fixed ? 'fixed' : 'variadic'
    const body = spec[form]
    spec[form] = (...args) => (reached.add(spec), body(...args))
  }
  for (const { source } of cases) await outcomeOf(source)

  const isReached = ({ name, spec }) =>
    spec instanceof Native ? reached.has(spec) : cases.some(({ source }) => source.includes(`.${name}`))
  expect(builtins.filter((builtin) => !isReached(builtin)).map(({ name, type }) => `${name} for ${type}`)).toEqual([])
})

test('no builtin lets a JavaScript error out, whatever its arguments', () => {
  const gab = new Gab({ stdout() {}, stderr() {}, limits: { steps: 2000 } })
  const oddities = gab.run(
    `(-1.5, 0 / 0, '', 'a$', 'a'.to\\b, nil:, [], { a: [1] }, \\{ a: }, x => x, Transducers.count)`,
  )
  const receivers = gab.run(`(
    2, 'é,b', 'ab'.to\\b, m:, true:, false:, [1 2], { a: 1 }, \\{ a: }, x => x, Fibers.make(() => 1), Channels.make, IO.stdout,
    'a,b'.to\\stream\\split(','), Transducers.count, Transducers.count.transduce\\wrap(x => x), atom:.make(1),
    Strings, Binaries, Messages, Numbers, Records, Shapes, Fibers, Channels, Ranges, Transducers, IO, IO.File, IO.Sockets, atom:)`)
  const tuples = [[], ...oddities.map((a) => [a]), ...oddities.flatMap((a) => oddities.map((b) => [a, b]))]
  const generalNames = new Set(builtins.filter(({ type }) => type === undefined).map(({ name }) => name))

  const leaks = receivers.flatMap((receiver, index) => {
    // A definition would change the builtins under test, and a general builtin needs only a few receivers.
    const names = new Gab()
      .messageNames(receiver)
      .filter((name) => !name.startsWith('def') && (index < 2 || !generalNames.has(name)))
    return names.flatMap((name) =>
      tuples.flatMap((args) => {
        try {
          gab.send(receiver, name, ...args)
        } catch (error) {
          if (!(error instanceof GabError) || error.code === 'host')
            return [`${receiver}.${name}(${args}): ${error.message}`]
        }
        return []
      }),
    )
  })
  expect(leaks).toEqual([])
})
