// Deep recursion of any shape fits the JS stack, however small or full that is, also in code that is not optimised.

import { node } from '../support/helpers.js'

const SHAPES = [
  'f = n => (n == 0).if(0, () => 1 + f.(n - 1))',
  'f = n => (n > 0).then(() => f.(n - 1) + 1).else(() => 0)',
  'f = n => n.cond({ 0 0, else: () => 1 + f.(n - 1) })',
  `f = n => n.cond({ 0 0, ${'(k => nil:) 1, (k => (err: k)) 2, '.repeat(20)} else: () => 1 + f.(n - 1) })`,
  'f = n => (n == 0).if(0, () => [n].map(x => f.(x - 1)).head + 1)',
  'f = n => (n == 0).if(0, () => [n].sum(x => f.(x - 1)) + 1)',
  'g: .defcase { true: 0, false: n => 1 + (n == 1).g(n - 1) }; f = n => false: .g(n)',
  'f = n => (n == 0).if(0, () => [n].flat_map(x => f.(x - 1)).head + 1)',
  "f = n => (n == 0).if(0, () => 'a'.reduce(1, a => a + f.(n - 1)))",
  'f = n => (n == 0).if(0, () => [n].collect([], Transducers.map(x => f.(x - 1)) |> Transducers.take 1).head + 1)',
  'f = n => (n == 0).if(0, () => { a: 1 }.map_vals(() => f.(n - 1)).a + 1)',
  'f = n => (n == 0).if(0, () => (() => f.(n - 1)).try.unwrap + 1)',
  'f = (n r*) => (ok: n).if(m => (m == 0).if(0, () => (1 2).first(f.(m - 1, 1, 2, 3, 4, 5)) - 2 + n), 0)',
  'f = n => (n == 0).if(0, () => { a: 1 }.put_via_by(b: c: () => f.(n - 1)).b.c + 1)',
  'f = n => (n == 0).if(0, () => [n].max(x => f.(x - 1)))',
  'f = n => (n == 0).if(0, () => [n].sort(x => f.(x - 1)).head)',
  'c = x => x; f = n => (n == 0).if(0, () => ((x => f.(x - 1)) |> c).(n) + 1)',
  'g: .def(() => (self == 0).k(self)); k: .defcase { true: 0, false: n => 1 + (n - 1).g(1 2 3 4 5) }; f = n => n.g',
  'two = () => (1 2); f = n => (n == 0).if(0, () => [two.(), [two.(), [two.(), [two.(), [two.(), f.(n - 1)]]]]].len)',
  'f = n => (ok: n).if(a => (ok: a).if(b => (ok: b).then(c => (c == 0).if(0, () => 1 + f.(c - 1))), 0), 0)',
  `f = n => (n == 0).if(0, () => do ${Array.from({ length: 50 }, (_, i) => `a${i} = n`).join('; ')}; 1 + f.(n - 1) end)`,
  'a = (k n) => k.(n); b = (k n) => a.(k, n); c = (k n) => b.(k, n); f = n => (n == 0).if(0, () => [n].sum(x => c.(f, x - 1)))',
  'f = n => (n == 0).if(() => host.(), () => 1 + f.(n - 1))',
]

const program = (shareInUse) => `
  import { Gab } from 'gab-lang'
  import { jit } from 'gab-lang/jit'
  const dive = (depth, action) => (depth > 0 ? dive(depth - 1, action) + 0 : (action(), 0))
  let room = 0
  const fill = () => (room++, fill())
  try { fill() } catch {}
  const host = () => dive(Math.floor(room * (1 - ${shareInUse}) / 4), () => {})
  const failures = []
  for (const source of ${JSON.stringify(SHAPES)})
    for (const extensions of [[], [jit()]]) {
      const script = new Gab({ extensions, globals: { host } }).compile(source + '; (2500 -> 2503).each(f)')
      try { dive(Math.floor(room * ${shareInUse} / 2), () => script.run()) } catch (error) { failures.push([source, error.message]) }
    }
  console.log(JSON.stringify(failures))`

test.each([
  [[], 0],
  [['--no-opt'], 0],
  [['--no-opt'], 0.6],
  [['--no-opt', '--stack-size=300'], 0],
])('with the flags %j and about %d of the stack in use', async (flags, shareInUse) => {
  const { stdout, stderr } = await node([...flags, '--input-type=module', '-e', program(shareInUse)])
  expect({ stdout, stderr }).toEqual({ stdout: '[]\n', stderr: '' })
})
