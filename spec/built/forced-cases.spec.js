// The language cases, on a worker.

import { show } from 'gab-lang'
import { languageCases, outcomeOf } from '../support/cases.js'
import { threaded } from '../support/threads.js'

const cases = languageCases().filter(
  ({ isHeavy, expected }) => !isHeavy && !/syntax|unbound|binding/.test(expected.code),
)
const usesFibers = ({ source }) => /Fibers|Channels/.test(source)
const dependsOnOrder = ({ source }) => source.includes('# This depends on the order of turns.')

test.each(cases.filter((each) => usesFibers(each) && !dependsOnOrder(each)))(
  '$file:$line, with every fiber there',
  async ({ source, expected }) => {
    expect(await outcomeOf(source, (options) => threaded({ ...options, isForced: true }))).toEqual(expected)
  },
)

test('every case that leaves nothing behind gives the same inside a fiber there', async () => {
  let output
  const gab = threaded({ isForced: true, stdout: (text) => output(text), stderr: (text) => output(text) })
  const inFiber = ({ stdout }) => ({
    runAsync: async (source) => {
      output = stdout
      const [fiber] = await gab.runAsync(`Fibers.make(() => do ${source}\nend)`)
      return gab.send(fiber, 'await').slice(1)
    },
  })
  const plain = cases.filter((each) => !usesFibers(each) && !/\.def|close|shutdown|\.gen|\bself\b/.test(each.source))
  expect(plain.length).toBeGreaterThan(400)
  for (const { file, line, source, expected } of plain)
    expect({ file, line, ...(await outcomeOf(source, inFiber)) }).toEqual({ file, line, ...expected })
  expect(show((await gab.runAsync('Fibers.make(is_away).await'))[1])).toBe('true:')
})
