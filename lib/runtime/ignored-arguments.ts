// Some builtins have gained arguments since they were released, and programs may have been passing them values that
// they ignored. `record.take(key).to\json` sends the taken value along, and must not start to indent by it. So a send
// whose arguments are not written after it goes on ignoring them.

import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import { Native } from './blocks.js'
import type { Adapter } from './call-site.js'

/** For a send with no written argument, which may get values that are left over from a tuple: how many it keeps. */
const KEPT_OF_LEFTOVERS = { round: 0, 'to\\json': 0, 'as\\json': 0, 'as\\date': 0 }

/** A block from `to\block` is also passed each item's key by `reduce` and the like, which must not count as a number. */
const KEPT_BY_BLOCKS = { ...KEPT_OF_LEFTOVERS, min: 1, max: 1 }

export const ignoringLeftovers = adapterFor(KEPT_OF_LEFTOVERS)
export const ignoringExtrasOfBlock = adapterFor(KEPT_BY_BLOCKS)

export function ignoresLeftovers(name: string): boolean {
  return Object.hasOwn(KEPT_OF_LEFTOVERS, name)
}

function adapterFor(kept: Readonly<Record<string, number>>): Adapter {
  const counts = new Map(Object.entries(kept))
  return (spec): Value | undefined => {
    if (!(spec instanceof Native) || !spec.builtin) return spec
    // The `min` and `max` of sequences have always had their arguments.
    if (spec.builtin.receiver === types.any && spec.builtin.priority.fallbackFor) return spec
    const count = counts.get(spec.builtin.names[0])
    if (count === undefined) return spec
    return new Native({ variadic: (self, args) => spec.invoke(self, args.slice(0, count)) }, { isPure: true })
  }
}
