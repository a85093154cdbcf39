// Under `limits.memory`, every way of hoarding ends in a limit error while the process is still small.

import { inOwnProcess } from '../support/helpers.js'

const MOST_GROWTH_MB = 200
const FOREVER = '(1 -> Numbers.Infinity)'
const ROW = '(1 -> 1000).collect'
const TEXT = "'ab'.repeat(50000)"
const loop = (start, next) => `f = x => f.(${next}); f.(${start})`

/** Runs `body`, and answers what it returns with how far the process has grown at its largest. */
function measured(body) {
  return inOwnProcess(
    `const { library, exactNumbers } = await import('gab-lang/library')
    const { jit } = await import('gab-lang/jit')
    const limits = { memory: 16e6 }
    const failure = async (action) => { try { await action() } catch (error) { return error.message } }
    const before = process.memoryUsage.rss()
    const answer = await (async () => { ${body} })()
    return { answer, growthMb: (process.resourceUsage().maxRSS * 1024 - before) / 1e6 }`,
    2048,
  )
}

async function expectLimit(body) {
  const { answer, growthMb } = await measured(body)
  expect(answer).toEqual([expect.stringContaining('memory limit'), 5050])
  expect(growthMb).toBeLessThan(MOST_GROWTH_MB)
}

test.each([
  loop('[]', 'x.push(1)'),
  loop('{}', 'x.put(x.len.to\\s, 1)'),
  loop("''", "x + 'x'"),
  loop("'é'", 'x + x.to\\upper'),
  loop('[1]', 'x + x'),
  loop('[]', '[x]'),
  loop('1', '() => x'),
  `f = () => do row = ${ROW}; f.(); row end; f.()`,
  `f = () => [${ROW}, f.()]; f.()`,
  'f = xs* => f.(xs*, xs*); f.(1)',
  `f = n => ${ROW}.map(f); f.(0)`,
  `${FOREVER}.collect`,
  `${FOREVER}.tally`,
  `${FOREVER}.unique`,
  `${FOREVER}.step(1)`,
  `${FOREVER}.map(() => ${ROW})`,
  `${FOREVER}.flat_map(() => ${ROW})`,
  `${FOREVER}.group_by(n => ${ROW}.push(n))`,
  `${FOREVER}.reduce([], all => all.push(${ROW}))`,
  `(1 -> 100000).collect.sort(() => ${ROW})`,
  `(1 -> 100000).collect.map_vals(() => ${ROW})`,
  `${FOREVER}.map_concurrent(4, () => ${ROW})`,
  `${FOREVER}.collect([], Transducers.map(() => ${ROW}))`,
  'ch = Channels.make; f = () => do Fibers.make(() => ch >!); f.() end; f.()',
  `f = () => do row = ${ROW}; Fibers.make(() => do Fibers.sleep 1e6; row end); f.() end; f.()`,
  `ch = Channels.make; ${FOREVER}.each(() => do row = ${ROW}; Fibers.make(() => ch <! row) end)`,
  `${FOREVER}.map(() => Fibers.make(() => ${ROW}))`,
  `all = 'github.com/gab-language/cgab@0.1.4'.use('Atoms').make([]); ${FOREVER}.each(() => all.atom\\swap(rows => rows.push(${ROW})))`,
  `big = ${TEXT}; ${FOREVER}.map(n => (big + n.to\\s).trim)`,
  `big = ${TEXT}.to\\b; ${FOREVER}.map(() => big + big)`,
  `big = ${TEXT}.to\\b; ${FOREVER}.map(() => (big + big).slice(0 1))`,
  `big = ${TEXT}; ${FOREVER}.map(n => (big + n.to\\s).to\\m)`,
  `${FOREVER}.each(n => n.to\\s.to\\m.def(${ROW}))`,
  `${FOREVER}.map(n => Shapes.make(n, ${ROW}*))`,
  "'\\u[1]'.repeat(3e7).to\\json",
  '(1 -> 25).reduce([], a => [a a]).to\\json',
  '(1 -> 25).reduce([], a => [a a]).to\\s',
  `'Regex'.use; 'a'.repeat(1e7).match_all('.')`,
  `'Csv'.use; 'a\\n'.repeat(7e6).as\\csv`,
  `('[' + '{},'.repeat(5e6) + '1]').as\\json`,
  `big = (1 -> 18).reduce(3, n => n * n); ${FOREVER}.map(n => big + n)`,
])('%s', async (source) => {
  await expectLimit(`const gab = new Gab({ limits, extensions: [library(), exactNumbers(), jit()] })
    return [await failure(() => gab.evalAsync(${JSON.stringify(source)})), gab.eval('(1 -> 100).collect.sum')]`)
})

test('a sync run cannot make shapes without end, as the engine frees none until it is over', async () => {
  await expectLimit(`const gab = new Gab({ limits })
    return [await failure(() => gab.eval('${FOREVER}.each(n => Shapes.make(n, ${ROW}*))')), gab.eval('(1 -> 100).collect.sum')]`)
})

test.each([
  ['definitions', `gab.run('name.to\\\\m.def(${ROW})', { bindings: { name: 'm' + n } })`],
  ['session names', `session.run('row' + n + ' = ${ROW}')`],
  ['modules', `gab.run('name.use', { bindings: { name: 'm' + n } })`],
  ['waiting fibers', `gab.run('row = ${ROW}; Fibers.make(() => do ch >!; row end); 1')`],
  ['an atom among the globals', `gab.run('atom.atom\\\\swap(rows => rows.push(${ROW}))')`],
])('many small runs leave %s', async (_, run) => {
  await expectLimit(`const gab = new Gab({ limits, modules: (name) => (name[0] === 'm' ? '${ROW}' : undefined) })
    gab.addGlobals({ ch: gab.run('Channels.make')[0], atom: gab.run("'github.com/gab-language/cgab@0.1.4'.use('Atoms').make([])")[0] })
    const session = gab.session()
    return [await failure(() => { for (let n = 0; n < 1e5; n++) ${run} }), gab.eval('(1 -> 100).collect.sum')]`)
})

test.each([
  ['lists', `(1 -> 70000).reduce(0, sum => sum + ${ROW}.len)`, 7e7],
  ['strings', `big = ${TEXT}; (1 -> 5000).reduce(0, (sum n) => sum + (big + 'x').to\\upper.len)`, 5000 * 100_001],
  [
    'strings that slices are kept of',
    `big = ${TEXT}; (1 -> 10000).map(n => (n.to\\s + big).to\\upper.slice(0 20)).len`,
    10_000,
  ],
  [
    'strings that keys are slices of',
    `big = ${TEXT}; (1 -> 10000).tally(n => (n.to\\s + big).to\\upper.slice(0 20)).len`,
    10_000,
  ],
  [
    'strings that messages are slices of',
    `big = ${TEXT}; (1 -> 10000).map(n => (n.to\\s + big).to\\upper.slice(0 20).to\\m).len`,
    10_000,
  ],
  ['short pieces of a string', `(1 -> 32).sum(() => (1 -> 1000000).reduce('', text => text + 'x').len)`, 32e6],
  ['long emoji', `(1 -> 30).reduce(0, (sum n) => sum + '😀'.repeat(1500000 + n).len)`, 30 * 1_500_000 + 465],
])('a gigabyte of garbage in %s is no hoard', async (_, source, expected) => {
  // When garbage goes is up to the collector. But if it were kept, it would not fit in a heap of this size.
  const body = `return new Gab({ limits: { memory: 16e6 } }).eval(${JSON.stringify(source)})`
  expect(await inOwnProcess(body, 128)).toBe(expected)
})
