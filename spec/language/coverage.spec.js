import { Gab } from 'gab-lang'
import { coreBuiltins } from '../../lib/builtins/index.js'
import { Native } from '../../lib/runtime/blocks.js'
import { specOf } from '../../lib/runtime/builtin.js'
import { languageCases, outcomeOf } from '../support/cases.js'
import { withoutIntrinsics } from '../support/intrinsics.js'

/** Files and sockets share their methods with the standard streams, and are tested in spec/node. */
const builtins = coreBuiltins
  .filter(({ type }) => type !== 'io\\file' && type !== 'io\\socket')
  .flatMap((builtin) => builtin.names.map((name) => ({ name, type: builtin.type, spec: specOf(builtin) })))

test('the cases reach every builtin', async () => {
  const cases = languageCases().filter(({ isHeavy }) => !isHeavy)
  const reached = new Set()
  for (const { spec } of builtins.filter(({ spec }) => spec instanceof Native)) {
    const form = spec.fixed ? 'fixed' : 'variadic'
    const body = spec[form]
    spec[form] = (...args) => (reached.add(spec), body(...args))
  }
  for (const { source } of cases) {
    await outcomeOf(source)
    await outcomeOf(source, (options) => new Gab({ ...options, extensions: [withoutIntrinsics(new Set())] }))
  }
  // Only a host can make a set.
  new Gab().run('(set.len, set.is\\empty, set.seq\\init, set.seq\\next(0))', { bindings: { set: new Set() } })

  const isReached = ({ name, spec }) =>
    spec instanceof Native ? reached.has(spec) : cases.some(({ source }) => source.includes(`.${name}`))
  expect(builtins.filter((builtin) => !isReached(builtin)).map(({ name, type }) => `${name} for ${type}`)).toEqual([])
})
