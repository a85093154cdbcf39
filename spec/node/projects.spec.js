// Whole projects: modules in folders and packages, `gab test`, and the examples that show them.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { Gab } from 'gab-lang'
import { fileModules } from 'gab-lang/node'
import { delay, failureOf, folderWith, node, PROJECT } from '../support/helpers.js'
import { cleanups, HOST, LISTEN, peer, run } from '../support/network.js'

const COMMAND = join(PROJECT, 'dist/esm/gab.js')
const gab = (cwd, ...args) => node([COMMAND, ...args], { cwd })
const P = "'github.com/gab-language/cgab@0.1.4'"

describe('modules', () => {
  const outer = folderWith({
    'secret.gab': "'secret'",
    'root/sib.gab': "'top'",
    'root/only.gab': "'only at the top'",
    'root/secret.txt': 'secret',
    'root/a/sib.gab': "'near'",
    'root/a/x.gab': "['./sib'.use, '../sib'.use, './only'.use, 'sib'.use, () => './sib'.use]",
    'root/a/escape.gab': "'../../secret'.use",
    'root/once/mod.gab': 'Messages.gen',
    'root/pkg@1.0/mod.gab': "'main'",
    'root/pkg@1.0/m.gab': "'first'",
    'root/pkg@1.0/mod/m.gab': "'second'",
    'root/pkg@1.0/mod/n.gab': "'../m'.use",
    'root/pkg@1.0/data/d.txt': 'data',
    'root/github.com/gab-language/cgab@0.1.4/mod/Extra.gab': "'extra'",
  })
  symlinkSync(join(outer, 'root/once'), join(outer, 'root/link'), 'junction')
  const evaluate = (source, name) => new Gab({ modules: fileModules(join(outer, 'root')) }).eval(source, { name })

  test('a relative name is relative to the file that has it, and else as any name', () => {
    expect(evaluate("x = 'a/x'.use; [x.slice(4), x.(4).(), './sib'.use]")).toEqual([
      ['near', 'top', 'only at the top', 'top'],
      'near',
      'top',
    ])
    expect(evaluate("'./sib'.use", 'a/main.gab')).toBe('near')
    expect(failureOf(() => evaluate("'a/escape'.use")).message).toContain('no module')
  })

  test('so it is among sources that the host names', () => {
    const modules = { 'a/x': "['./sib'.use, '../sib'.use, './old'.use]", 'a/sib': '1', sib: '2', './old': '3' }
    expect(new Gab({ modules }).eval("['a/x'.use, './sib'.use]")).toEqual([[1, 2, 3], 2])
  })

  test('`..` never goes through a mod folder beside the file, and finds what it did before', () => {
    const root = folderWith({
      'u/mod.gab': '1',
      'a/u.gab': '2',
      'a/mod/m.gab': '',
      'a/x.gab': "'../u'.use",
      'a/b/x.gab': "'../v'.use",
      'v.gab': '3',
    })
    expect(new Gab({ modules: fileModules(root) }).eval("['a/x'.use, 'a/b/x'.use]")).toEqual([1, 3])
  })

  test('the program is not run again as a module', async () => {
    const cwd = folderWith({ 'main.gab': "'ran'.println; './other'.use", 'other.gab': "'./main'.use" })
    expect(await gab(cwd, 'run', 'main.gab')).toEqual({
      code: 1,
      stdout: 'ran\n',
      stderr: expect.stringContaining('cycle'),
    })
  })

  test('one file is one module', () => {
    expect(
      evaluate("['once' './once' 'once/mod' 'once:mod' 'a/../once/mod.gab' 'link'].map(n => n.use).unique.len"),
    ).toBe(1)
  })

  test('cgab’s packages resolve', () => {
    expect(
      evaluate(
        `p = 'pkg@1.0'; [p.use, p.use 'm', (p + ':n').use, p.use('d.txt').as\\s.unwrap, ${P}.use 'Extra', ${P}.use]`,
      ),
    ).toEqual(['main', 'first', 'first', 'data', 'extra', null])
    expect(failureOf(() => evaluate("'pkg@1.0'.use '../../secret.txt'")).message).toContain('no module')
  })

  test('the command finds packages in node_modules, each its own, and runs them', async () => {
    const cwd = folderWith({
      'app/src/main.gab': "['@acme/a'.use, 'b'.use, '../shared'.use == 'app/shared'.use].println",
      'app/shared.gab': 'Messages.gen',
      'app/node_modules/@acme/a/mod.gab': "'b'.use",
      'app/node_modules/@acme/a/node_modules/b/mod.gab': '1',
      'node_modules/b/mod.gab': '2',
      'node_modules/b/mod/tool.gab': "['../mod'.use, Process.args].println",
    })
    expect(await gab(cwd, 'run', 'app/src/main.gab')).toEqual({ code: 0, stdout: '[1 2 true:]\n', stderr: '' })
    expect(await gab(cwd, 'run', 'b:tool', 'x')).toEqual({ code: 0, stdout: "[2 ['x']]\n", stderr: '' })
    expect(await gab(cwd, 'exec', "'b'.use")).toEqual({ code: 0, stdout: '2\n', stderr: '' })
  })
})

describe('gab test', () => {
  const cwd = folderWith({
    'a.test.gab': `shared: .def(1)
sums\\right\\test: .def t => t.expect(1 + 1, ==:, 2)
sums\\wrong\\test: .def t => t.expect(1 + 1, ==:, 3)
sums\\panics\\test: .def t => 1.nope
sums\\endless\\test: .def t => (1 -> Numbers.Infinity).sum
sums\\waits\\test: .def t => do Fibers.sleep(1); t.expect(1, <:, 2) end
${P}.use 'Tests'`,
    'deep/test/mod.gab': 'apart\\test: .def t => t.expect(shared: .has(1), ==:, false:)',
    'deep/mod.gab': "'not a test'.println",
    'node_modules/x/x.test.gab': '(',
    'broken/b.test.gab': '(',
    'empty/c.gab': '1',
  })
  const lastLine = ({ code, stdout }) => [code, stdout.trimEnd().split('\n').at(-1)]

  test('runs each file apart, and shows a failure with its place and both values', async () => {
    const outcome = await gab(cwd, 'test', '--timeout', '1500')
    expect(lastLine(outcome)).toEqual([1, '3 passed, 4 failed'])
    expect(outcome.stdout).toMatch(/FAIL sums\\wrong\n +expected 2 == 3\n +--> a.test.gab:3:29/)
    expect(outcome.stdout).toMatch(/FAIL sums\\endless\n +limit: /)
  })

  test.each([
    [['deep', 'deep/test/mod.gab'], 0, '1 passed, 0 failed'],
    [['a.test.gab', '--filter', 'right'], 0, '1 passed, 0 failed'],
    [['empty'], 1, '0 passed, 0 failed'],
    [['nowhere'], 2, ''],
  ])('%j', async (args, code, line) => expect(lastLine(await gab(cwd, 'test', ...args))).toEqual([code, line]))

  test('tests that files share count once, a second use runs the new ones, and a hidden test fails', async () => {
    const folder = folderWith({
      'a.test.gab': "a\\test: .def t => t.expect(1, ==:, 1); 'Tests'.use",
      'b.test.gab': "b\\test: .def t => t.expect(1, ==:, 2); 'Tests'.use",
      'test/mod.gab': "'../a.test'.use; '../b.test'.use",
      'twice.gab': 'c\\test: .def t => t.expect(1, ==:, 2)\nc\\test: .def t => t.expect(1, ==:, 1)',
    })
    for (const args of [['test'], ['run', 'test'], ['test', 'twice.gab']])
      expect(lastLine(await gab(folder, ...args))).toEqual([1, '1 passed, 1 failed'])
    expect(lastLine(await gab(folder, 'test', '--filter', 'est'))).toEqual([1, '0 passed, 0 failed'])
  })

  test('a file may start a server for its tests', async () => {
    const folder = folderWith({
      'a.test.gab': `${LISTEN}
        Fibers.make(() => do client = server.accept.unwrap; client.write('hi'); client.close; server.accept end)
        a\\test: .def t => t.expect(Io.connect(tcp: '${HOST}' server.port).unwrap.read, ==:, 'hi')`,
    })
    expect(lastLine(await gab(folder, 'test'))).toEqual([0, '1 passed, 0 failed'])
  })

  test('check looks at every file in a folder', async () => {
    expect(await gab(cwd, 'check', '.')).toMatchObject({ code: 1, stderr: expect.stringContaining('b.test.gab') })
  })

  test('a program that uses Tests fails if they do', async () => {
    expect(lastLine(await gab(cwd, 'eval', "a\\test: .def t => t.expect(1, ==:, 2); 'Tests'.use; ()"))).toEqual([
      1,
      '0 passed, 1 failed',
    ])
  })
})

test('the example project runs and tests itself', async () => {
  const cwd = join(PROJECT, 'docs/examples')
  expect(await gab(cwd, 'run', 'shop')).toEqual({ code: 0, stdout: '26.25 EUR\n', stderr: '' })
  expect(await gab(cwd, 'test', 'shop')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/\n3 passed, 0 failed\n$/),
  })
  expect(await gab(cwd, 'run', 'shop/test')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/\n1 passed, 0 failed\n$/),
  })
})

test('the example server answers fetch, HEAD, a body that is chunked, announced or too large, and a request in pieces', async () => {
  const server = spawn(process.execPath, [COMMAND, 'run', 'docs/examples/http-server.gab'], { cwd: PROJECT })
  cleanups.push(() => server.kill())
  const port = Number(/\d+/.exec(await once(server.stdout, 'data')))
  const ask = (path, options) =>
    fetch(`http://${HOST}:${port}${path}`, options).then(async (reply) => [reply.status, await reply.text()])
  async function* slowly(parts) {
    for (const part of parts) yield await delay(2, Buffer.from(part))
  }

  expect(await ask('/hello?name=Zo%C3%AB')).toEqual([200, 'Hello, Zoë!'])
  expect(await ask('/shout', { method: 'POST', body: slowly(['in ', 'chunks']), duplex: 'half' })).toEqual([
    200,
    'IN CHUNKS',
  ])
  expect((await ask('/other'))[0]).toBe(404)
  expect(await ask('/hello?name=Ann+Lee')).toEqual([200, 'Hello, Ann Lee!'])
  const large = 'a'.repeat(1_100_000)
  expect((await ask('/shout', { method: 'POST', body: large }))[0]).toBe(413)
  expect((await ask('/shout', { method: 'POST', body: slowly([large]), duplex: 'half' }))[0]).toBe(413)

  const head = connect(port, HOST)
  head.write('HEAD /hello HTTP/1.1\r\n\r\n')
  expect(await text(head)).toMatch(/^HTTP\/1.1 200 OK\r\n[^]*Content-Length: 13\r\n\r\n$/)

  const patient = connect(port, HOST)
  patient.write('POST /shout HTTP/1.1\r\nexpect: 100-Continue\r\nContent-Length: 2\r\n\r\n')
  expect(String(await once(patient, 'data'))).toBe('HTTP/1.1 100 Continue\r\n\r\n')
  patient.write('hi')
  expect(await text(patient)).toMatch(/\r\n\r\nHI$/)

  const socket = connect(port, HOST).setNoDelay()
  for await (const part of slowly('POST /shout HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi')) socket.write(part)
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200 OK\r\n[^]*\r\n\r\nHI$/)
})

test('Io.connect answers the result and then the socket, and bind takes nil: for ::1', async () => {
  const port = await peer((socket) => socket.end('hi'))
  expect(await run(`Io.connect(tcp: '${HOST}' port).unwrap.read`, { port })).toBe("'hi'")
  const asked = []
  const net = (host) => void asked.push(host)
  expect(await run('IO.Sockets.make(tcp:).unwrap.bind(nil: 0)', {}, { net })).toBe("(err:, 'Permission denied')")
  expect(await run(`[Io.connect(tcp: '${HOST}' 1)].len`, {}, { net })).toBe('3')
  expect(asked).toEqual(['::1', HOST])
})

test('gab test says where records first differ, and which test expects nothing', async () => {
  const cwd = folderWith({
    'a.test.gab': `idle\\test: .def t => 1
      deep\\test: .def t => t.expect({ a: [1 { b: 2 }] }, ==:, { a: [1 { b: 3 }] })
      long\\test: .def t => t.expect({ len: 'a'.repeat(300) + 'b' }, ==:, { len: 'a'.repeat(300) + 'c' })
      order\\test: .def t => t.expect({ a: 1, b: 2 }, ==:, { b: 2, a: 1 })`,
  })
  const { stdout } = await node([join(PROJECT, 'dist/esm/gab.js'), 'test'], { cwd })
  expect(stdout).toContain('they first differ at .a.(1).b: 2 against 3')
  expect(stdout).toMatch(/at \.\(len:\): …a+b' against …a+c'/)
  expect(stdout).toContain('the keys are in another order')
  expect(stdout).toMatch(/ok {3}idle\n +this test expects nothing/)
  expect(stdout.match(/expects nothing/g)).toHaveLength(1)
})
