import * as built from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { library } from 'gab-lang/library'
import { nodeIO, threads } from 'gab-lang/node'

let Gab, toJS, types
// This is a second copy of the package, as another version would be.
jest.isolateModules(() => ({ Gab, toJS, types } = jest.requireActual('gab-lang')))

const answering = (answer) => () => new Gab().eval('f.().then(() => 1)', { bindings: { f: () => answer } })

test.each([
  ['err', answering(built.err('no'))],
  ['an empty tuple', answering(built.tuple())],
  ['a message', answering(built.message('false'))],
  ['a record', answering({ inner: built.fromJS({ a: 1 }) })],
  ['toJS', () => toJS(built.message('false'))],
  ['a type', () => new Gab().def('a', built.types.string, () => 1)],
  ['takes', () => new Gab().def('a', types.string, built.takes([], Date.now))],
  ['library', () => new Gab({ extensions: [library()] }).eval("'Regex'.use")],
  ...Object.entries({ jit, nodeIO, threads }).map(([name, make]) => [name, () => new Gab({ extensions: [make()] })]),
])("the other copy's %s is refused", (_what, action) => {
  expect(action).toThrow('two copies of gab-lang')
})

test("a host's own Tuple is an instance like any other", () => {
  class Tuple {
    items = [1]
  }
  expect(answering(new Tuple())()).toBe(1)
})
