import { fromJS, Gab, GabError, message } from 'gab-lang'
import { coreBuiltins } from '../../lib/builtins/index.js'
import { Native } from '../../lib/runtime/blocks.js'
import { specOf } from '../../lib/runtime/builtin.js'
import { INTRINSICS } from '../../lib/runtime/intrinsics.js'

const UNTOUCHED = new Gab().interpreter.definitions

/** Replaces every builtin that has an intrinsic with a copy that does the same, and notes its name when it is sent. */
export const withoutIntrinsics = (sent) => (gab) => {
  for (const builtin of coreBuiltins.filter(({ names }) => INTRINSICS.has(names[0]))) {
    const [name] = builtin.names
    const { definitions } = gab.interpreter
    const { types, fallbackFor } = builtin.priority
    const copy = (self, args) => {
      sent.add(name)
      if (types.length > 0 || fallbackFor(self, args.length === 0, UNTOUCHED)) return specOf(builtin).invoke(self, args)
      throw new GabError('missing-specialization', name)
    }
    // A general definition comes just before a fallback. The operators' fallbacks have no intrinsic.
    for (const type of types.length > 0 || INTRINSICS.get(name).operator ? types : [undefined])
      definitions.define(message(name), type, new Native({ variadic: copy }))
  }
  gab.def('a', fromJS({ unused: 0 }).shape, () => 0)
}
