// Journals that releases have written. Every later one must resume them, so never change these files: add a folder.

import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { exactNumbers, library } from 'gab-lang/library'
import { fileStore } from 'gab-lang/node'
import { showAll } from '../support/cases.js'
import { DAY, NEW_YEAR, world } from '../support/durable.js'
import { folderWith } from '../support/helpers.js'

describe('a journal of 0.3.0', () => {
  const KEPT = [
    "[{ z: 1, a: [true: nil:], id: 18446744073709551616, at: 2027-01-01T00:00:00.000Z, bytes: <gab\\binary 0x00ff>, text: 'é😀\\n' }",
    "[{ 'b' 1, b: 2 } [1 2] [] <gab\\shape a:> nan -inf 0 none:]",
    "[[err: 'no' 2] [err: 'busy' { kind: 'host', name: 'RangeError', status: 503 }]]",
    "{ 1 'one' } { by: 'Ann' }]",
  ].join(' ')
  const fixtures = join(__dirname, 'journals/0.3.0')

  function copy() {
    const folder = folderWith()
    cpSync(fixtures, folder, { recursive: true })
    const steps = Object.fromEntries(['echo', 'refuse', 'flaky', 'hang', 'finish'].map((name) => [name, () => 0]))
    const here = world({ store: fileStore(folder), steps, extensions: [library, exactNumbers] })
    return Object.assign(here, { time: NEW_YEAR + DAY })
  }

  test.each([
    ['values', KEPT, ''],
    ['fibers', '[[[1 4 9 16] 2 3] 3]', 'ended\n'],
    ['modules', "[25 7 '01ff']", ''],
  ])('with %s goes on', async (id, value, printed) => {
    const here = copy()
    const { values } = await here.runs.send(id, 'go')
    expect([showAll(values), here.calls, here.printed]).toEqual([value, [['finish']], printed])
  })

  test('that was cut short in a step runs that again, with its key', async () => {
    const here = copy()
    const { key } = JSON.parse(readFileSync(join(fixtures, '%43ut%20short.jsonl'), 'utf8').split('\n')[0])
    expect(await here.runs.resumeDue()).toEqual([{ id: 'Cut short', status: 'done', value: [1, 0] }])
    expect(here.keys).toEqual([`${key}-2`])
  })

  test('that has finished keeps its state', async () => {
    const { runs } = copy()
    expect(showAll((await runs.state('done')).values)).toBe('(ok:, 1)')
    expect((await runs.state('failed')).error).toMatchObject({ code: 'host', message: 'busy', cause: { status: 503 } })
    expect(await runs.state('cancelled')).toEqual({ status: 'cancelled' })
  })
})
