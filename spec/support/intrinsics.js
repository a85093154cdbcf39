import { fromJS, message, types } from 'gab-lang'
import { coreBuiltins } from '../../lib/builtins/index.js'
import { Native } from '../../lib/runtime/blocks.js'
import { specOf } from '../../lib/runtime/builtin.js'
import { INTRINSICS } from '../../lib/runtime/intrinsics.js'

/** Replaces every builtin that has an intrinsic with a copy that does the same, and notes its name when it is sent. */
export const withoutIntrinsics = (sent) => (gab) => {
  for (const builtin of coreBuiltins.filter(({ names }) => INTRINSICS.has(names[0]))) {
    const [name] = builtin.names
    const copy = new Native({ variadic: (self, args) => (sent.add(name), specOf(builtin).invoke(self, args)) })
    // A general definition comes just before a fallback for every value.
    const isGeneral = builtin.priority.types.length === 0 && builtin.receiver === types.any
    for (const type of isGeneral ? [undefined] : builtin.priority.types)
      gab.interpreter.definitions.define(message(name), type, copy)
  }
  gab.def('a', fromJS({ unused: 0 }).shape, () => 0)
}
