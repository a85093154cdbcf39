import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { Gab } from 'gab-lang'
import { fileModules, nodeIO } from 'gab-lang/node'
import { decodeSource } from '../../lib/node/sources.js'
import { showAll } from '../support/cases.js'
import { failureOf, folderWith, inOwnProcess, onLinux } from '../support/helpers.js'

function runIn(root, source, { write = true, bindings } = {}) {
  const gab = new Gab({ extensions: [nodeIO({ root, write })] })
  try {
    return showAll(gab.run(source, { bindings }))
  } finally {
    gab.close()
  }
}

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')

test('files are written, appended to and read in a sync run', () => {
  const root = folderWith({ 'a.txt': 'old contents' })
  const source = `
    IO.file('a.txt', 'w').unwrap <! 'één\\n' <! 2
    IO.File.make('a.txt', 'a').unwrap.write('!')
    file = IO.Files.make('a.txt').unwrap
    (file.len, file.until('\\n').unwrap.as\\s.unwrap, file.stream\\recv(3), file.read, file.stream\\recv, file.is(IO.Files.t))`
  expect(runIn(root, source)).toBe("(8, 'één', err:, 'End of stream', '2!', err:, 'End of stream', true:)")
})

test('r+ writes where the script has read to, however far the buffer has', () => {
  const root = folderWith({ a: 'abcdef' })
  expect(runIn(root, "f = IO.file('a', 'r+').unwrap; f.stream\\recv 2; f <! 'X'; f.read")).toBe("'def'")
  expect(readFileSync(join(root, 'a'), 'utf8')).toBe('abXdef')
})

test('a large file is copied byte for byte', () => {
  const bytes = Buffer.from(Array.from({ length: 300_001 }, (_, index) => index % 251))
  const root = folderWith({ from: bytes })
  runIn(
    root,
    "f = IO.file('from').unwrap; IO.file('to', 'w').unwrap <! f.stream\\recv(70000).unwrap <! f.stream\\recv.unwrap",
  )
  expect(readFileSync(join(root, 'to')).equals(bytes)).toBe(true)
})

test('read drops a byte-order mark, and keeps bytes that are not text', () => {
  const root = folderWith({ marked: '\ufeffhé', wide: utf16('hé'), latin: Buffer.from('hé', 'latin1') })
  expect(runIn(root, "['marked' 'wide'].map(name => IO.file(name).unwrap.read)")).toBe("['hé' 'hé']")
  expect(runIn(root, "f = IO.file('latin').unwrap; (f.read, f.stream\\recv)")).toBe(
    "(err:, 'Invalid UTF-8', ok:, <gab\\binary 0x68e9>)",
  )
})

test.each([
  ["IO.file 'missing'", 'File not found'],
  ["IO.file('no/such/folder', 'w')", 'File not found'],
  ["IO.file 'folder'", 'Is a directory'],
  ["IO.file('folder', 'w')", 'Is a directory'],
  ["IO.file 'a/b'", 'Not a directory'],
  ["IO.file 'a\\0'", 'Invalid path'],
  ["IO.file('a').unwrap.write 1", 'File is not open for writing'],
  ["IO.file('b', 'w').unwrap.read", 'File is not open for reading'],
  ...['read', 'len', 'write 1', 'stream\\recv', 'stream\\recv 0', "until 'e'"].map((send) => [
    `f = IO.file('a', 'r+').unwrap; f.stream\\recv 1; f.close; f.close; f.${send}`,
    'Stream is closed',
  ]),
])('%s answers %s', (source, text) => {
  expect(runIn(folderWith({ a: 'text', 'folder/x': '' }), source)).toBe(`(err:, '${text}')`)
})

onLinux('a full disk and a named pipe answer err:', () => {
  expect(runIn('/dev', "IO.file('full', 'w').unwrap.write 'a'")).toBe("(err:, 'No space left on device')")
  const root = folderWith()
  execFileSync('mkfifo', [join(root, 'pipe')])
  expect(runIn(root, "IO.file 'pipe'")).toBe("(err:, 'Not a regular file')")
})

test('files are read-only unless write is granted', () => {
  const root = folderWith({ a: 'kept' })
  for (const mode of ['w', 'a', 'r+'])
    expect(runIn(root, `IO.file('a', '${mode}')`, { write: false })).toBe("(err:, 'Permission denied')")
  expect(readFileSync(join(root, 'a'), 'utf8')).toBe('kept')
  expect(failureOf(() => runIn(root, "IO.file('a', 'x')")).code).toBe('type-mismatch')
})

test('no path leads out of the root, or tells what is there', () => {
  const outside = folderWith({ 'secret.gab': '1', 'root/in.txt': 'inside', 'root-sibling/a': '' })
  const root = join(outside, 'root')
  symlinkSync(join(outside, 'secret.gab'), join(root, 'link.gab'))
  symlinkSync(outside, join(root, 'up'))
  symlinkSync(join(outside, 'made'), join(root, 'dangling'))
  symlinkSync('in.txt', join(root, 'alias'))

  const paths = [
    '../secret.gab',
    '../absent',
    join(outside, 'secret.gab'),
    '../root-sibling/a',
    'link.gab',
    'up/secret.gab',
    'up/absent',
    'up/a/b',
    'dangling',
    'dangling/a',
  ]
  for (const path of paths) {
    for (const mode of ['r', 'w'])
      expect([path, runIn(root, 'IO.file(path, mode)', { bindings: { path, mode } })]).toEqual([
        path,
        "(err:, 'Permission denied')",
      ])
  }
  for (const name of ['../secret', 'link', 'up/secret'])
    expect(failureOf(() => runIn(root, `'${name}'.use`)).message).toContain('no module')
  expect([existsSync(join(outside, 'made')), readFileSync(join(outside, 'secret.gab'), 'utf8')]).toEqual([false, '1'])
  expect(
    runIn(root, 'paths.map(path => IO.file(path).unwrap.read)', {
      bindings: { paths: ['alias', join(root, 'in.txt')] },
    }),
  ).toBe("['inside' 'inside']")
})

test('.. goes up from where a link leads, as in the system', () => {
  const outside = folderWith({ 'root/n.txt': 'top', 'root/a/b/x': '', 'root/a/n.txt': 'inner', 'there/x': '' })
  const root = join(outside, 'root')
  symlinkSync('a/b', join(root, 'link'))
  runIn(root, "IO.file('link/../n.txt', 'w').unwrap.write 'new'")
  expect(['n.txt', 'a/n.txt'].map((name) => readFileSync(join(root, name), 'utf8'))).toEqual(['top', 'new'])
  const paths = [
    'link/../../n.txt',
    '../root/n.txt',
    'absent/../n.txt',
    'n.txt/../n.txt',
    'n.txt/',
    '../there/../root/n.txt',
  ]
  expect(
    runIn(root, 'paths.map(path => IO.file(path).then(file => file.read).else(why => why))', { bindings: { paths } }),
  ).toBe("['top' 'top' 'File not found' 'Not a directory' 'Not a directory' 'Permission denied']")
})

onLinux('files that are never closed use few descriptors, and each keeps its place', async () => {
  const root = folderWith({ a: 'text', doomed: 'text' })
  const answers = await inOwnProcess(
    `const { rmSync } = await import('node:fs')
    const session = new Gab({ extensions: [nodeIO({ root: ${JSON.stringify(root)}, write: true })] }).session()
    session.run("doomed = IO.file('doomed').unwrap; outs = (1 -> 200).map(n => IO.file(n.to\\\\s, 'w').unwrap <! 'a')")
    rmSync(${JSON.stringify(join(root, 'doomed'))})
    return session.eval(\`[(1 -> 3000).filter(() => IO.file('a').unwrap.read == 'text').len,
      outs.every(out => out.write('b').ok), IO.file('1').unwrap.read, doomed.read.first]\`)`,
    512,
    { descriptors: 64 },
  )
  expect(answers).toEqual([3000, true, 'ab', 'File was moved or removed while it lay idle'])
})

test('a failed send to err: shows its reason', () => {
  const root = folderWith({ latin: Buffer.from('"é"', 'latin1') })
  expect(failureOf(() => runIn(root, "IO.file('latin').unwrap.read.as\\json")).message).toBe(
    "err: does not answer as\\json:; its reason is 'Invalid UTF-8'",
  )
})

test('a root that is not there, or an unknown option, is refused at once', () => {
  expect(failureOf(() => runIn(join(folderWith(), 'absent'), '1')).message).toContain('File not found')
  for (const options of [{ writable: true }, { net: [] }, { net: 'false' }, { write: 1 }, { stdin: 'yes' }]) {
    expect(failureOf(() => nodeIO(options)).code).toBe('type-mismatch')
  }
})

onLinux('files are released by close, and when nobody holds them', async () => {
  const counts = await inOwnProcess(`
    const { readdirSync, readlinkSync } = await import('node:fs')
    const target = (fd) => { try { return readlinkSync('/proc/self/fd/' + fd) } catch { return '' } }
    const open = () => readdirSync('/proc/self/fd').filter((fd) => target(fd).endsWith('package.json')).length
    const gab = new Gab({ extensions: [nodeIO({ root: '.' })] })
    const kept = gab.run("(1 -> 20).each(() => IO.file 'package.json'); IO.file 'package.json'")
    const counts = [open()]
    for (let i = 0; i < 5; i++) { await new Promise((resolve) => setTimeout(resolve, 5)); gc() }
    counts.push(open())
    gab.close()
    return [...counts, open(), kept.length]`)
  expect(counts).toEqual([21, 1, 0, 2])
})

describe('modules in files', () => {
  const root = folderWith({
    'a.gab': '[() => 1]',
    'mod/a.gab': '0',
    'mod/b.gab': '2',
    'c/mod.gab': utf16('"3"'),
    'c/d.gab': '4',
    'bad.gab': Buffer.from("1\n'é'", 'latin1'),
  })

  test('are looked for in three places, and run once under any name', () => {
    expect(runIn(root, "('a'.use == './a'.use, 'b'.use, 'c'.use, 'c'.use 'd')")).toBe("(true:, 2, '3', 4)")
    expect(failureOf(() => runIn(root, "'x'.use")).message).toContain('tried x.gab, mod/x.gab, x/mod.gab')
  })

  test('can be granted without files', () => {
    expect(new Gab({ modules: fileModules(root) }).eval("['b'.use, IO.file('a.gab').ok]")).toEqual([2, false])
  })

  test('that are not text name the file and the cause', () => {
    expect(failureOf(() => runIn(root, "'bad'.use"))).toMatchObject({
      code: 'syntax',
      message: 'bad.gab is not valid text: Invalid UTF-8 on line 2',
    })
  })
})

test('source is decoded as people save it', () => {
  for (const bytes of [Buffer.from('é'), Buffer.from('\ufeffé'), utf16('é'), utf16('é').swap16()])
    expect(decodeSource(bytes, 'a.gab')).toBe('é')
  const refused = [
    Buffer.from('1 + 2', 'utf16le'),
    utf16('a').subarray(0, 3),
    Buffer.from([255, 254, 0, 0, 49, 0, 0, 0]),
  ]
  expect(refused.map((bytes) => failureOf(() => decodeSource(bytes, 'a.gab')).message)).toEqual(
    ['byte-order mark', 'Invalid UTF-16LE', 'UTF-32'].map((cause) => expect.stringContaining(cause)),
  )
})

test('read names UTF-16 with no byte-order mark, and still reads text that has a NUL in it', () => {
  const unmarked = (text) => Buffer.from(text, 'utf16le')
  const files = {
    a: unmarked('a,b\r\n'),
    b: unmarked('été').swap16(),
    c: Buffer.concat([unmarked('नाम,राम'), Buffer.from('\n')]),
    d: 'one\0two\0',
  }
  const gab = new Gab({ extensions: [nodeIO({ root: folderWith(files) })] })
  const refusal = expect.stringMatching(/^\[err: .*UTF-16/)
  expect(gab.eval("['a' 'b' 'c' 'd'].map(name => [IO.file(name).unwrap.read].to\\s)")).toEqual([
    ...Array(3).fill(refusal),
    "['one\\0two\\0']",
  ])
})
