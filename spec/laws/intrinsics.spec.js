import fc from 'fast-check'
import { INTRINSICS } from '../../lib/runtime/intrinsics.js'
import { tuning } from '../../lib/scheduler/stack-room.js'
import { withoutIntrinsics } from '../support/intrinsics.js'
import { runs } from './arbitraries.js'
import { expression, outcome, PRELUDE } from './programs.js'

test('a program means the same when every call suspends, and when no intrinsic is used', () => {
  const usualStack = tuning.maxStack
  const sent = new Set()
  fc.assert(
    fc.property(expression, (text) => {
      const source = `${PRELUDE}\n${text}`
      const expected = outcome(source)
      expect(outcome(source, [withoutIntrinsics(sent)])).toBe(expected)
      tuning.maxStack = 0
      try {
        expect(outcome(source)).toBe(expected)
      } finally {
        tuning.maxStack = usualStack
      }
    }),
    runs(1200),
  )
  expect(sent).toEqual(new Set(INTRINSICS.keys()))
})
