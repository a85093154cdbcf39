import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { folderWith, node, onLinux, PROJECT } from '../support/helpers.js'

const COMMAND = join(PROJECT, 'dist/esm/gab.js')
const cwd = folderWith({
  'args.gab': '#!/usr/bin/env gab\r\nProcess.args.println',
  'app/mod.gab': "'helper'.use.println; IO.file('data.txt').unwrap.read.println",
  'app/helper.gab': "'from beside the program'",
  'data.txt': 'from the working folder',
  'fails.gab': "'before'.println\n1.nope",
  'unbound.gab': "'ran'.println; nowhere",
  'latin.gab': Buffer.from("'é'", 'latin1'),
})
const gab = (args, options) => node([COMMAND, ...args], { cwd, ...options })

test.each([
  [['run', 'args.gab', 'a', '--help', '-x'], "['a' '--help' '-x']\n"],
  [['run', 'app'], 'from beside the program\nfrom the working folder\n'],
  [['eval', "(1 + 2, 'a')"], "(3, 'a')\n"],
  [['eval', '-1.abs'], '1\n'],
  [['eval', '()'], ''],
  [['--no-jit', 'eval', '(1 -> 5000).sum(n => n)'], '12502500\n'],
  [['eval', '(1 -> 5000).sum(n => n)'], '12502500\n'],
  [
    ['-j', '2', 'eval', '(1 -> 4).map(() => Fibers.make(() => (1 -> 3e6).count(n => n > 5))).sum(f => f.await.unwrap)'],
    '11999980\n',
  ],
  [['--cgab', 'eval', '[1].pop'], '([], 1, 0)\n'],
  [['eval', '[1].pop', '--cgab'], '([], 1, 0)\n'],
  [['check', 'args.gab', 'app'], ''],
  [['--version'], `${JSON.parse(readFileSync(join(PROJECT, 'package.json'))).version}\n`],
  [['--help'], expect.stringContaining('Usage: gab')],
])('gab %j succeeds', async (args, stdout) => {
  expect(await gab(args)).toEqual({ code: 0, stdout, stderr: '' })
})

test.each([
  [['run', 'fails.gab'], 1, ' --> fails.gab:2:2', 'before\n'],
  [['check', 'unbound.gab', 'latin.gab'], 1, /unbound: nowhere[^]*latin.gab is not valid text/, ''],
  [['eval', '--timeout', '50', 'f = () => f.(); f.()'], 1, 'limit: ', ''],
  [['run', 'absent.gab'], 2, 'cannot read absent.gab: File not found', ''],
  [['check', 'absent.gab'], 2, 'cannot read absent.gab', ''],
  [[], 2, 'a command is needed', ''],
  [['args.gab'], 2, 'gab run args.gab', ''],
  [['run'], 2, 'needs a file', ''],
  [['--nope', 'repl'], 2, '--nope', ''],
  [['--timeout', 'soon', 'repl'], 2, 'milliseconds', ''],
])('gab %j fails with %i', async (args, code, words, stdout) => {
  const result = await gab(args)
  expect(result).toEqual({ code, stdout, stderr: expect.stringMatching(words) })
  expect(result.stderr).not.toContain('\x1b')
})

test('check prints warnings, and fails on them only with --strict', async () => {
  const warned = { stdout: '', stderr: expect.stringMatching(/^warning unknown-message: 1 does not answer nope:/) }
  expect(await gab(['check', 'fails.gab'])).toEqual({ code: 0, ...warned })
  expect(await gab(['check', '--strict', 'fails.gab'])).toEqual({ code: 1, ...warned })
  const { code, stdout } = await gab(['check', '--json', 'fails.gab', 'unbound.gab', 'latin.gab'])
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    [
      { severity: 'warning', location: { name: 'fails.gab', line: 2, column: 2 }, end: { column: 7 } },
      { code: 'unbound' },
      { code: 'syntax' },
    ],
  ])
})

test('a program can come from standard input', async () => {
  expect((await gab(['run', '-', 'a'], { input: '\ufeffProcess.args.println' })).stdout).toBe("['a']\n")
})

test('any bytes pass from standard input to standard output', async () => {
  const input = Buffer.from([0, 255, 200, 10])
  expect(
    (await gab(['eval', 'IO.stdout <! IO.stdin.stream\\recv(4).unwrap; ()'], { input, encoding: 'hex' })).stdout,
  ).toBe('00ffc80a')
})

test('it exits when the program is done, though its input is still open', async () => {
  expect(await gab(['eval', 'IO.stdin.stream\\recv.ok'], { input: null })).toMatchObject({ code: 0, stdout: 'true:\n' })
})

onLinux.each([
  ['"$@" /dev/stdin', 'given'],
  ['echo -n piped | "$@" /dev/stdin', 'piped'],
  ['"$@" <(sleep 0.3; echo -n substituted)', 'substituted'],
  ['mkfifo in; (sleep 0.4; echo -n late > in) & "$@" in', 'late'],
])('it reads the pipe in %s', async (shell, read) => {
  const cwd = folderWith({ 'cat.gab': "IO.file('/dev/stdout', 'w').unwrap <! IO.file(Process.args.(0)).unwrap.read" })
  expect(await gab(['run', 'cat.gab'], { cwd, shell, input: 'given' })).toEqual({ code: 0, stdout: read, stderr: '' })
})

onLinux('it writes to a named pipe whose reader comes late', async () => {
  const shell = 'mkfifo out; (sleep 0.4; cat out) & "$@"; wait'
  expect((await gab(['eval', "IO.file('out', 'w').unwrap <! 'sent'; ()"], { cwd: folderWith(), shell })).stdout).toBe(
    'sent',
  )
})

test('a fiber’s panic is printed when the run next waits, and only once', async () => {
  const { code, stderr } = await gab(['eval', "Fibers.make(() => 1.nope); Fibers.sleep 5; 'later'.eprintln"])
  expect([code, stderr.match(/does not answer|^later/gm)]).toEqual([1, ['does not answer', 'later']])
})

test('a closed pipe ends it quietly', async () => {
  const child = spawn(process.execPath, [COMMAND, 'eval', '(1 -> Numbers.Infinity).each(n => n.println)'], {
    timeout: 30_000,
  })
  child.stdout.once('data', () => child.stdout.destroy())
  expect(await Promise.all([once(child, 'exit'), text(child.stderr)])).toEqual([[0, null], ''])
})

test('the REPL keeps names, continues lines and outlives errors', async () => {
  const { code, stdout, stderr } = await gab(['repl'], { input: 'x = [1\n2]\nx.nope\n\nx.len\n  + 1\n' })
  expect([code, stdout]).toEqual([0, '[1 2]\n2\n'])
  expect(stderr).toContain('[1 2] does not answer nope:')
})

test('Process.exit ends every fiber, with its code and all its output', async () => {
  const source =
    "Fibers.make(() => do 'x'.repeat(1e6).println; Process.exit(3); 'no'.println end).await; Fibers.sleep 1e9"
  const { code, stdout, stderr } = await gab(['eval', source])
  expect([code, stdout.length, stderr]).toEqual([3, 1e6 + 1, ''])
  expect(await gab(['repl'], { input: 'Process.exit(4)\n1\n' })).toEqual({ code: 4, stdout: '', stderr: '' })
})

test('Process.env has the environment', async () => {
  expect(
    (await gab(['eval', "(Process.env.PATH == Process.env.get('PATH'), Process.env.get(NOT_SET_HERE:))"])).stdout,
  ).toBe('(true:, nil:)\n')
})

test('check looks into modules across files, and --strict keeps its level', async () => {
  const cwd = folderWith({
    'app/lib/money.gab': '{ half: n => n / 2 }',
    'app/cart/mod.gab': "'lib/money'.use.hlaf.(4)",
    'app/mod.gab': "'Regex'.use; 'lib/money'.use.half.(4).println",
  })
  const outcomes = await Promise.all(
    [[], ['--strict'], ['--strict=0.2'], ['--strict=0.3']].map((flags) => gab(['check', ...flags, 'app'], { cwd })),
  )
  expect(outcomes.map(({ code }) => code)).toEqual([0, 0, 0, 1])
  for (const { stderr } of outcomes)
    expect(stderr.match(/^warning .*/gm)).toEqual([expect.stringContaining('no key hlaf:')])
  expect(await gab(['check', '--strict=1', 'app'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('0.2 or 0.3'),
  })
})

test('--exact does exact arithmetic, and the newer modules are there', async () => {
  const source = "'Csv'.use; [[0.1 + 0.2, 9007199254740993]].to\\csv.trim"
  expect(await gab(['--exact', 'eval', source])).toEqual({ code: 0, stdout: "'0.3,9007199254740993'\n", stderr: '' })
})
