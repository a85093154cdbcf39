// Each of these runs in a process of its own with a small heap, where running out of memory or stack is a crash.

import { inOwnProcess } from '../support/helpers.js'

const evaluated = (source, heapMb) => inOwnProcess(`return new Gab().eval(${JSON.stringify(source)})`, heapMb)

test.each([
  ['a branch', 'loop = n => (n == 0).then(() => done:).else(() => loop.(n - 1)); loop.(10000000)'],
  ['a specialization', 'down: .defcase { true: _ => done:, false: n => (n == 1).down(n - 1) }; false:.down 10000000'],
  [
    'builtins',
    'loop = n => do next = () => loop.(n - 1); (n == 0).and(() => done:).or(next).cond { else: f => f.() } end; loop.(2000000)',
  ],
  [
    'a channel',
    'ch = Channels.make; Fibers.make(() => (1 -> 500000).pipe(ch)); loop = () => ch.>!.then(n => (n == 500000).then(() => done:).else(() => loop.())); loop.()',
  ],
])('a tail loop through %s runs in constant memory', async (_way, source) => {
  expect(await evaluated(source, 24)).toBe('done')
})

test('recursion goes almost a million deep', async () => {
  expect(await evaluated('sum = n => (n == 0).then(() => 0).else(() => n + sum.(n - 1)); sum.(990000)')).toBe(
    495_000 * 990_001,
  )
})

test.each([
  'f = n => 1 + f.(n); f.(0)',
  'f = n => [n].map(f); f.(0)',
  'f = n => do a = [n n].sort(f); a end; f.(0)',
  `f = n => ${'[n, '.repeat(40)}f.(n)${']'.repeat(40)}; f.(0)`,
  'f = n => [1].collect([], Transducers.map(f)); f.(0)',
])('endless recursion %# is a limit error within 512 MB', async (source) => {
  expect(await inOwnProcess(`return codeOf(() => new Gab().eval(${JSON.stringify(source)}))`)).toBe('limit')
})

test('long programs and long tuples work', async () => {
  const answers = await inOwnProcess(`return [
    new Gab().eval('0' + '.++'.repeat(100000)),
    new Gab().eval('0' + ' + 1'.repeat(100000)),
    new Gab().eval('x = 1; [' + 'x '.repeat(200000) + '].len'),
    new Gab().eval('f = xs* => [xs*].len; f.((1 -> 1000000).collect*)'),
    new Gab().run('(1 -> 1000000).collect*').length,
  ]`)
  expect(answers).toEqual([100_000, 100_000, 200_000, 1_000_000, 1_000_000])
})

test('data nested 100,000 deep is printed, compared, used as a key and converted', async () => {
  const answers = await inOwnProcess(`
    const session = new Gab().session()
    session.run('nest = f => (1 -> 100000).reduce([], f); (a b) = (nest.(x => [x]), nest.(x => [x])); (c d) = (nest.(x => { x 1 }), nest.(x => { x 1 }))')
    const plain = session.eval('a')
    return [
      show(session.run('a')[0]).length,
      ...session.eval('[a == b, c == d, { a 1 }.has(b), { c 1 }.has(d), a.to\\\\json.as\\\\json.unwrap == b, plain == a]', { bindings: { plain } }),
    ]`)
  expect(answers).toEqual([200_002, true, true, true, true, true, true])
})

test('a source too dense to parse in the heap is refused', async () => {
  expect(await inOwnProcess("return codeOf(() => new Gab().eval('1 '.repeat(8_000_000)))")).toBe('limit')
})

test('a long-lived host does not leak', async () => {
  const growth = await inOwnProcess(`
    const gab = new Gab()
    const turn = () => new Promise((resolve) => setImmediate(resolve))
    const heap = async () => { for (let i = 0; i < 5; i++) { gc(); await turn() }; return process.memoryUsage().heapUsed }
    gab.eval('1')
    const before = await heap()
    for (let i = 0; i < 200000; i++) {
      const source = \`r = data.put(b\${i}: 1); (r?).len + r.a\${i}\`
      const options = { bindings: { data: { ['a' + i]: i } } }
      if ((i % 10 ? gab.eval(source, options) : await gab.evalAsync(source, options)) !== i + 2) throw new Error('wrong answer')
      if (i % 500 === 0) await turn()
    }
    const after = await heap()
    return gab.eval('1') && after - before`)
  expect(growth).toBeLessThan(10 * 2 ** 20)
})
