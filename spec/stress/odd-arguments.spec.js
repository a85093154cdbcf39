import { Gab, GabError } from 'gab-lang'
import { coreBuiltins as builtins } from '../../lib/builtins/index.js'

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
  const generalNames = new Set(builtins.filter(({ type }) => type === undefined).flatMap(({ names }) => names))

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
