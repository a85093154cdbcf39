import { fromJS, message } from 'gab-lang'
import { coreBuiltins } from '../../lib/builtins/index.js'
import { Native } from '../../lib/runtime/blocks.js'
import { WITH_SHORT_CUT } from '../../lib/runtime/short-cuts.js'

/** Replaces every builtin that has a short cut with a copy that does the same, and notes its name when it is sent. */
export const withoutShortCuts = (sent) => (gab) => {
  for (const { name, type, spec } of coreBuiltins.filter(({ name, accepts }) => WITH_SHORT_CUT.has(name) && !accepts)) {
    const copy = Native.variadic((self, args) => (sent.add(name), spec.invoke(self, args)))
    gab.interpreter.definitions.define(message(name), type, copy)
  }
  gab.def('a', fromJS({ unused: 0 }).shape, () => 0)
}
