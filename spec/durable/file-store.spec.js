import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { fileStore } from 'gab-lang/node'
import { world } from '../support/durable.js'
import { folderWith, node, PROJECT, rejectionOf, until } from '../support/helpers.js'

const SOURCE = "[note.('é😀'), note.(Events.wait('x'))]"
const inFolder = (folder) => world({ store: fileStore(folder), steps: { note: (item) => item } })

async function waitingJournal() {
  const folder = folderWith()
  await inFolder(folder).runs.start('a', SOURCE)
  return readFileSync(join(folder, 'a.jsonl'), 'utf8')
}

afterEach(() => jest.restoreAllMocks())

test('a write that is cut at any byte loses only what it had not finished', async () => {
  const whole = Buffer.from(await waitingJournal())
  const answered = whole.indexOf('\n', whole.indexOf('"answer"'))
  const cuts = Array.from({ length: whole.length + 1 }, (_, length) => length)
  await Promise.all(
    cuts.map(async (length) => {
      const folder = folderWith({ 'a.jsonl': whole.subarray(0, length) })
      const here = inFolder(folder)
      await here.runs.start('a', SOURCE)
      expect((await here.runs.send('a', 'x', 2)).value).toEqual(['é😀', 2])
      expect(here.calls.length).toBe(length < answered ? 2 : 1)
      expect((await inFolder(folder).runs.state('a')).status).toBe('done')
    }),
  )
})

test.each([
  ['zeros after a power cut', (text) => text + '\0'.repeat(100)],
  ['other line ends and a byte-order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['an empty line at its end', (text) => `${text}\n`],
])('a journal with %s goes on', async (_change, change) => {
  const folder = folderWith({ 'a.jsonl': change(await waitingJournal()) })
  const here = inFolder(folder)
  await here.runs.send('a', 'x', 2)
  expect([(await inFolder(folder).runs.state('a')).value, here.calls]).toEqual([['é😀', 2], [['note', 2]]])
})

test.each([
  ['a changed value', (text) => text.replace('"values":["é', '"values":["e'), 'damaged', 'line 3 has been changed'],
  ['a lost line', (text) => text.replace(/.*"answer".*\n/, ''), 'damaged', 'line 3'],
  ['a lost start', (text) => text.replace(/.*\n/, ''), 'damaged', 'line 1'],
  ['a line cut in the middle', (text) => text.replace('"call":1,"values"', '\n'), 'damaged', 'line 3 is not an entry'],
  ['text at its end', (text) => `${text}oops`, 'damaged', 'line 6'],
  ['carriage returns for its line feeds', (text) => text.replaceAll('\n', '\r'), 'damaged', 'line 1'],
  ['no line feeds', (text) => text.replaceAll('\n', ''), 'damaged', 'line 1'],
  ['a changed last line feed', (text) => text.replace(/\n$/, '*'), 'damaged', 'line 5'],
  ['nothing of ours', () => 'hello', 'damaged', 'line 1'],
  ['a later version', (text) => text.replace('"version":1', '"version":2'), 'newer', 'version 2'],
])('a journal with %s is refused by name, and left as it is', async (_change, change, reason, words) => {
  const text = change(await waitingJournal())
  const folder = folderWith({ 'a.jsonl': text })
  const { runs } = inFolder(folder)
  for (const call of ['start', 'send', 'post', 'resume', 'state', 'cancel', 'remove'])
    expect(await rejectionOf(runs[call]('a', 'x'))).toMatchObject({
      reason,
      message: expect.stringMatching(`'a'.*${words}`),
    })
  expect(await runs.resumeDue()).toMatchObject([{ id: 'a', status: 'stuck' }])
  expect([readdirSync(folder), readFileSync(join(folder, 'a.jsonl'), 'utf8')]).toEqual([['a.jsonl'], text])
})

test('a journal under the name of another run is refused', async () => {
  const { runs } = inFolder(folderWith({ 'b.jsonl': await waitingJournal() }))
  expect((await rejectionOf(runs.send('b', 'x'))).message).toContain("line 1 is that of the run 'a'")
})

test('any id is safe, and comes back from the list', async () => {
  const ids = [
    '',
    '%',
    '.',
    '..',
    '../up',
    '/etc/x',
    'a\\b',
    'a',
    'A',
    '%41',
    'con',
    'a\0b',
    'é',
    'e\u0301',
    '\ud800',
    '\ud801',
  ]
  ids.push('a.jsonl', 'a.running', 'x'.repeat(5000), `${'x'.repeat(5000)}y`, '😀"\\\n\x85\ud800'.repeat(100))
  const outer = folderWith()
  const here = inFolder(join(outer, 'deep/runs'))
  for (const id of ids) await here.runs.start(id, 'id', { id })
  for (const id of ids) expect((await here.runs.state(id)).value).toBe(id)
  writeFileSync(join(outer, 'deep/runs/Not ours.jsonl'), '')
  expect(await here.store.list()).toEqual(ids.toSorted())
  const names = readdirSync(join(outer, 'deep/runs'))
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(names.length)
  for (const id of ids) await here.runs.remove(id)
  expect(readdirSync(outer, { recursive: true })).toEqual(['deep', 'deep/runs', 'deep/runs/Not ours.jsonl'])
})

test('it appends only at the end, and syncs before it answers', async () => {
  const folder = folderWith({ other: '' })
  const handle = await open(join(folder, 'other'))
  const sync = jest.spyOn(Object.getPrototypeOf(handle), 'datasync')
  await handle.close()
  const written = await Promise.all(['1', '2', '3'].map((line) => fileStore(folder).append('a', 0, [line])))
  expect([written.filter(Boolean).length, sync.mock.calls.length]).toEqual([1, 1])
  const store = fileStore(folder)
  expect([await store.append('a', 2, ['4']), await store.append('b', 1, ['4'])]).toEqual([false, false])
  expect([await store.append('a', 1, ['4', '5']), await store.read('a', 2), await store.list()]).toEqual([
    true,
    ['5'],
    ['a'],
  ])
})

test('the lock of another machine holds until it is no longer renewed', async () => {
  const folder = folderWith()
  const holder = join(folder, 'a.running/elsewhere-1-none-0')
  mkdirSync(holder, { recursive: true })
  expect(await fileStore(folder).tryLock('a')).toBeUndefined()
  utimesSync(holder, 0, 0)
  const unlocks = await Promise.all(Array.from({ length: 10 }, () => fileStore(folder).tryLock('a')))
  expect(unlocks.filter(Boolean).length).toBe(1)
  await unlocks.find(Boolean)()
  expect(readdirSync(folder)).toEqual([])
})

describe('several processes', () => {
  const programFor = (folder, body) => [
    '--input-type=module',
    '-e',
    `import { appendFileSync } from 'node:fs'
    import { durable } from 'gab-lang/durable'
    import { fileStore } from 'gab-lang/node'
    const folder = ${JSON.stringify(folder)}
    const note = (item) => { appendFileSync(folder + '/log', item + ' ' + runs.stepKey + '\\n'); return item }
    const hang = (item) => { note(item); console.log('hanging'); return new Promise(() => {}) }
    const runs = durable({ store: fileStore(folder), steps: { note, hang } })
    ${body}`,
  ]
  const logOf = (folder) => readFileSync(join(folder, 'log'), 'utf8').trim().split('\n')

  test('lose no event, and run no step twice', async () => {
    const folder = folderWith()
    const body = (first) => `
      await runs.start('a', "(1 -> 60).map(() => note.(Events.wait('n'))).sort")
      for (let n = ${first}; n < 60; n += 3) await runs.send('a', 'n', n)`
    const ends = await Promise.all([0, 1, 2].map((first) => node(programFor(folder, body(first)))))
    expect(ends).toEqual(Array(3).fill({ code: 0, stdout: '', stderr: '' }))
    expect((await inFolder(folder).runs.state('a')).value).toEqual(Array.from({ length: 60 }, (_, n) => n))
    expect(logOf(folder).length).toBe(60)
  })

  test('take over from one that is killed in a step, and not before', async () => {
    const folder = folderWith()
    const child = spawn(process.execPath, programFor(folder, "await runs.start('a', '[note.(1), hang.(2)]')"), {
      cwd: PROJECT,
    })
    await once(child.stdout, 'data')
    const here = world({ store: fileStore(folder), steps: { note: () => 0, hang: () => 2 } })
    expect(await here.runs.resumeDue()).toEqual([])
    // As if it were killed while it took another lock, too.
    mkdirSync(join(folder, `a.writing@${readdirSync(join(folder, 'a.running'))[0]}`))
    child.kill('SIGKILL')
    expect((await here.runs.resume('a')).value).toEqual([1, 2])
    expect(here.keys.map((key) => `2 ${key}`)).toEqual(logOf(folder).slice(1))
    await until(() => child.signalCode)
    expect([await here.store.list(), readdirSync(folder)]).toEqual([['a'], ['a.jsonl', 'log']])
  })
})
