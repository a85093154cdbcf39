import fc from 'fast-check'
import { fromJS, message } from 'gab-lang'
import { coreBuiltins } from '../../lib/builtins/index.js'
import { Native } from '../../lib/runtime/blocks.js'
import { WITH_SHORT_CUT } from '../../lib/runtime/short-cuts.js'
import { tuning } from '../../lib/scheduler/thread.js'
import './arbitraries.js'
import { expression, outcome, PRELUDE } from './programs.js'

/** Replaces every builtin that has a short cut with a copy that does the same, and notes its name when it is sent. */
const withoutShortCuts = (sent) => (gab) => {
  for (const { name, type, spec } of coreBuiltins.filter(({ name, accepts }) => WITH_SHORT_CUT.has(name) && !accepts)) {
    const copy = Native.variadic((self, args) => (sent.add(name), spec.invoke(self, args)))
    gab.interpreter.definitions.define(message(name), type, copy)
  }
  gab.def('a', fromJS({ unused: 0 }).shape, () => 0)
}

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
    { numRuns: 1200 },
  )
  expect(sent).toEqual(new Set(WITH_SHORT_CUT))
})
