import { Gab } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { BlockEmitter } from '../../lib/jit/block-emitter.js'
import { Js } from '../../lib/jit/source.js'
import { node } from '../support/helpers.js'

const HOT = 'fib = n => (n < 2).then(() => n).else(() => fib.(n - 1) + fib.(n - 2)); fib.(20)'

/** The sources that are generated while `action` runs. */
function generatedBy(action) {
  const run = jest.spyOn(Js.prototype, 'run')
  try {
    action(new Gab({ extensions: [jit()] }))
    return run.mock.contexts.map(({ text }) => text)
  } finally {
    run.mockRestore()
  }
}

test('only hot blocks are compiled, and each only once, however often it is redefined', () => {
  expect(generatedBy((gab) => gab.eval('[1 2 3].map(x => x * 2)'))).toEqual([])
  expect(generatedBy((gab) => expect(gab.eval(HOT)).toBe(6765))).toHaveLength(1)
  const redefining = '(1 -> 5000).sum(n => do +: .def(Strings.t, n); n.to\\s + 1 end)'
  expect(generatedBy((gab) => expect(gab.eval(redefining)).toBe(12_502_500))).toHaveLength(1)
})

test('a huge block stays with its closures', () => {
  const source = `(1 -> 1100).sum(n => do ${'n = n + 1; '.repeat(2000)} n end)`
  expect(generatedBy((gab) => expect(gab.eval(source)).toBe(2_805_550))).toEqual([])
})

test('no text of a script is in what is generated', () => {
  const source = `(1 -> 2000).each(secret_name => { secret_key: secret_name + 7654321, 'secret"\`' secret_message: }.secret_key)`
  expect(generatedBy((gab) => gab.eval(source, { name: 'secret' }))).toEqual([
    expect.not.stringMatching(/secret|7654321/),
  ])
})

test('where generating code is forbidden, the closures go on', async () => {
  const program = `import { Gab } from 'gab-lang'; import { jit } from 'gab-lang/jit'
    console.log(new Gab({ extensions: [jit()] }).eval(${JSON.stringify(HOT)}))`
  expect(await node(['--disallow-code-generation-from-strings', '--input-type=module', '-e', program])).toEqual({
    code: 0,
    stdout: '6765\n',
    stderr: '',
  })
})

test('a fault in the compiler is reported, and other blocks are compiled all the same', () => {
  const build = jest.spyOn(BlockEmitter.prototype, 'build').mockImplementationOnce(() => undefined.oops)
  const stderr = jest.fn()
  const gab = new Gab({ extensions: [jit()], stderr })
  expect([gab.eval(HOT), gab.eval(`${HOT} + 1`)]).toEqual([6765, 6766])
  expect(stderr.mock.calls).toEqual([[expect.stringMatching(/failed to compile the block at <eval>:1:7.*oops/)]])
  expect(build.mock.results.map(({ type }) => type)).toEqual(['throw', 'return'])
  build.mockRestore()
})
