// What the messages that we have added for sequences, such as `sum` and `find`, have in common. They are fallbacks for
// any value that answers `seq\init`, so a type needs no `defseq` to get them.

import { after } from '../../runtime/continuation.js'
import { firstOf, type Result, type Settled } from '../../runtime/machine.js'
import type { Block } from '../../values/handles.js'
import { optional } from '../../values/parameters.js'
import { GabRecord, isTable } from '../../values/record/record.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { PURE_FALLBACK, type Traits } from '../define.js'
import { hasBuiltinSteps, INIT } from './cursors.js'
import { buildList } from './list-builder.js'
import { boundsOf } from './ranges.js'
import { callOn, type Walker } from './walk.js'

/** The receiver of these builtins. Which values are sequences is for `FOR_SEQUENCES` to say. */
export const aSequence = types.any

/** To a record with keys of its own, a send with no argument is a missing key, and no builtin answers it. */
export const FOR_SEQUENCES: Traits = {
  ...PURE_FALLBACK,
  fallbackFor(value, isBare, definitions) {
    const init = definitions.selector(INIT)
    if (init.builtinForRecords && value instanceof GabRecord) return !(isBare && isKeyed(value))
    return init.lookUp(value) !== undefined && !(isBare && isKeyed(value) && init.isBuiltinFor(value))
  },
}

export function isKeyed(value: Value): value is GabRecord {
  return value instanceof GabRecord && (value.isEmptyObject || (!value.isList && !boundsOf(value)))
}

/** Set if `sequence` is a list that steps as lists do. */
export function plainList(sequence: Value): GabRecord | undefined {
  return sequence instanceof GabRecord && sequence.isList && hasBuiltinSteps(sequence) ? sequence : undefined
}

export const aBlockOrNone = optional(types.block, null)

/** Visits a step with `block`, or if there is none, takes its item as it is. */
export function by(block: Block | null): Walker['visit'] {
  return block ? (step): Settled => callOn(block, step) : (step): Settled => step.first
}

/** Goes on with the items as a list. */
export function withItems(sequence: Value, next: (list: GabRecord) => Result): Result {
  const list = plainList(sequence)
  if (list && !isTable(list)) return next(list)
  return after(buildList(sequence, undefined, firstOf) as Settled, (items) => next(items as GabRecord))
}
