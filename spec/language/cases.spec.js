import { tuning } from '../../lib/scheduler/thread.js'
import { languageCases, outcomeOf } from '../support/cases.js'

const usualStack = tuning.maxStack
afterAll(() => (tuning.maxStack = usualStack))

describe.each([
  ['normally', usualStack],
  ['with a suspension forced at every call', 0],
])('run %s', (_mode, maxStack) => {
  beforeAll(() => (tuning.maxStack = maxStack))

  test.each(languageCases())('$file:$line', async ({ source, expected }) => {
    expect(await outcomeOf(source)).toEqual(expected)
  })
})
