// Atoms: a value that fibers can replace, one at a time.

import { allocate, SIZE } from '../../base/meter.js'
import { call } from '../../runtime/calls.js'
import { resumable, type Steps } from '../../runtime/continuation.js'
import type { Result, Settled } from '../../runtime/machine.js'
import { Lock } from '../../scheduler/lock.js'
import { NIL } from '../../values/message.js'
import { takes } from '../../values/parameters.js'
import { BoxType, types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, IMPURE } from '../define.js'
import { Atoms } from '../names.js'

interface Atom {
  value: Value
  readonly lock: Lock
}

const atomType = new BoxType<Atom>('gab\\atom')

export const atomBuiltins = [
  ...define(Atoms, IMPURE, {
    /** The type of atoms. */
    't => string': atomType.name,
    /** A place for a value that fibers can replace. */
    'make(value?) => atom': (_self, value = NIL) => {
      allocate(2 * SIZE.record)
      return atomType.wrap({ value, lock: new Lock() })
    },
  }),

  ...define(atomType, IMPURE, {
    /** Its value. */
    'atom\\deref => value': (self) => self.value,
    /** Replaces its value with what `f` makes of it. Swaps take turns, even when `f` waits. */
    'atom\\swap(f(value)) => answer': takes([types.block], (self, block) => replace(self, (old) => call(block, old))),
    /** Replaces its value. */
    'atom\\reset(value) => value': takes([types.any], (self, value) => replace(self, () => value)),
  }),
]

/** Answers the new value. */
function replace(atom: Atom, change: (old: Value) => Settled): Result {
  function* changing(): Steps {
    const [value = NIL] = yield change(atom.value)
    return (atom.value = value)
  }
  return resumable(atom.lock.hold(changing()))
}
