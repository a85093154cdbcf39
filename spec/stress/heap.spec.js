// With no limits set, a runaway script ends in a limit error, and the host lives on.

import { folderWith, inOwnProcess } from '../support/helpers.js'

const loop = (start, next) => `f = x => f.(${next}); f.(${start})`
const TEXT = "(1 -> 20).reduce('ab', s => s + s)"

test.each([
  loop('[]', 'x.push(1)'),
  loop('{}', 'x.put(x.len.to\\s, 1)'),
  loop("''", "x + 'x'"),
  loop("'é'", 'x + x.to\\upper'),
  loop('[1]', 'x + x'),
  loop('[]', '[x]'),
  loop('1', '() => x'),
  'ch = Channels.make; f = () => do Fibers.make(() => ch >!); f.() end; f.()',
  '(1 -> Numbers.Infinity).collect',
  '(1 -> Numbers.Infinity).tally',
  "'\\u[1]'.repeat(3e7).to\\json",
  '(1 -> Numbers.Infinity).map(n => { a: n })',
  '(1 -> Numbers.Infinity).each(n => n.to\\s.to\\m.def 1)',
  `big = ${TEXT}; (1 -> Numbers.Infinity).map(n => (big + n.to\\s).trim)`,
  `big = ${TEXT}.to\\b; (1 -> Numbers.Infinity).map(() => big + big)`,
  '(1 -> 60).reduce([], a => [a a]).to\\json',
  'f = xs* => f.(xs*, xs*); f.(1)',
  'f = n => [n].map(f); f.(0)',
])('%s', async (source) => {
  const body = `const gab = new Gab(); const source = ${JSON.stringify(source)}
    return [await codeOf(() => gab.eval(source)), gab.eval('(1 -> 200000).collect.len')]`
  expect(await inOwnProcess(body, 100)).toEqual(['limit', 200_000])
})

test('a sync run that makes millions of messages finishes, or ends in a limit error', async () => {
  const code = await inOwnProcess(
    "return codeOf(() => new Gab().eval('(1 -> 4000000).each(n => n.to\\\\s.to\\\\m)'))",
    256,
  )
  expect(['limit', 'no error']).toContain(code)
})

test('a healthy script runs in a heap that is half full, also beside a runaway', async () => {
  const answers = await inOwnProcess(
    `const held = Array.from({ length: 128 }, () => new Array(2 ** 17).fill(0))
    const churn = new Gab().eval('(1 -> 60).reduce(0, n => n + (1 -> 50000).map(i => { a: i }).len)')
    const runaway = codeOf(() => new Gab().evalAsync('f = x => f.([x]); f.(1)'))
    const modest = new Gab().evalAsync('(1 -> 50).reduce(0, n => do Fibers.sleep 10; n + (1 -> 2000).collect.len end)')
    return [churn, await runaway, await modest, held.length]`,
    256,
  )
  expect(answers).toEqual([3_000_000, 'limit', 100_000, 128])
})

test('a UTF-16 file of 300 MB is read', async () => {
  const root = folderWith({ wide: Buffer.concat([Buffer.of(255, 254), Buffer.alloc(3e8, 'a\0')]) })
  const body = `return new Gab({ extensions: [nodeIO({ root: ${JSON.stringify(root)} })] }).eval("IO.file('wide').unwrap.read.len")`
  expect(await inOwnProcess(body, 2048)).toBe(1.5e8)
})

test("a host's own worker, which cannot see the process's flags, is guarded too", async () => {
  const body = `const { Worker } = await import('node:worker_threads')
    const program = "try { new (require('gab-lang').Gab)().eval('f = x => f.([x]); f.(1)') } catch (error) { require('node:worker_threads').parentPort.postMessage(error.code) }"
    return new Promise((resolve) => new Worker(program, { eval: true, execArgv: [] }).on('message', resolve))`
  expect(await inOwnProcess(body, 256)).toBe('limit')
})
