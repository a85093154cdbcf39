import { inOwnProcess } from '../support/helpers.js'

const SPIN = 'spin = () => spin.(); spin.()'
const NEST = 'nest = () => (1 -> 60).reduce([], a => [a a]);'
const BIG = "big = (1 -> 22).reduce('ab', s => s + s);"

const ENDLESS = {
  'a loop': SPIN,
  'a range': '(1 -> Numbers.Infinity).collect',
  'a string doubled 60 times': "(1 -> 60).reduce('a', s => s + s)",
  'a list doubled 60 times': '(1 -> 60).reduce([1], xs => xs + xs)',
  'a tuple doubled 60 times': 'f = xs* => f.(xs*, xs*); f.(1)',
  'a binary doubled 60 times': "(1 -> 60).reduce('a'.to\\b, b => b + b)",
  'a shared list, printed': `${NEST} nest.().println`,
  'a shared list, as JSON': `${NEST} nest.().to\\json`,
  'a fiber bomb': 'bomb = () => do Fibers.make(bomb); Fibers.make(bomb) end; bomb.()',
  'fibers that panic': 'f = () => do Fibers.make(() => 1.nope); f.() end; f.()',
  'a chain of closures': 'f = g => f.(() => g); f.(1)',
  'new messages': '(1 -> Numbers.Infinity).each(n => n.to\\s.to\\m.def 1)',
  'a long tuple passed on':
    'f = (1 -> 14).reduce(and:.to\\block, g => g |> g); g = () => do f.((1 -> 30000).collect*); g.() end; g.()',
  'a search that backtracks': `${BIG} f = () => do big.has\\sub(big.slice(100000) + 'c' + big.slice(1000)); f.() end; f.()`,
  'ropes that are flattened': `${BIG} f = () => do (big + 'x').has\\prefix 'a'; f.() end; f.()`,
}

describe.each([{ steps: 300_000 }, { timeMs: 100 }, { allocation: 5_000_000, steps: 30_000_000 }])(
  'under %j',
  (limits) => {
    test('every endless program ends in a limit error, sync and async, and the interpreter lives on', async () => {
      const codes = await inOwnProcess(`
      const gab = new Gab({ limits: ${JSON.stringify(limits)}, stdout() {} })
      const codes = {}
      for (const [name, source] of Object.entries(${JSON.stringify(ENDLESS)})) {
        codes[name] = [await codeOf(() => gab.eval(source)), await codeOf(() => gab.evalAsync(source)), gab.eval('1 + 1')]
      }
      return codes`)
      expect(codes).toEqual(Object.fromEntries(Object.keys(ENDLESS).map((name) => [name, ['limit', 'limit', 2]])))
    })
  },
)
