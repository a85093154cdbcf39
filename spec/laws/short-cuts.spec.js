import fc from 'fast-check'
import { WITH_SHORT_CUT } from '../../lib/runtime/short-cuts.js'
import { tuning } from '../../lib/scheduler/thread.js'
import { withoutShortCuts } from '../support/short-cuts.js'
import { runs } from './arbitraries.js'
import { expression, outcome, PRELUDE } from './programs.js'

test('a program means the same when every call suspends, and when no short cut is taken', () => {
  const usualStack = tuning.maxStack
  const sent = new Set()
  fc.assert(
    fc.property(expression, (text) => {
      const source = `${PRELUDE}\n${text}`
      const expected = outcome(source)
      expect(outcome(source, [withoutShortCuts(sent)])).toBe(expected)
      tuning.maxStack = 0
      try {
        expect(outcome(source)).toBe(expected)
      } finally {
        tuning.maxStack = usualStack
      }
    }),
    runs(1200),
  )
  expect(sent).toEqual(new Set(WITH_SHORT_CUT))
})
