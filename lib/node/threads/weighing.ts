// Estimates of the time and memory that effects and their values cost, used to decide whether a move is worthwhile.

import { Closure } from '../../runtime/blocks.js'
import { Binary } from '../../values/binary.js'
import { lazyStorageOf } from '../../values/record/lazy-storage.js'
import { GabRecord } from '../../values/record/record.js'
import type { Value } from '../../values/value.js'

/** An effect from a worker takes about as long as this many steps. */
export const STEPS_PER_EFFECT = 5000
/** Copying a value takes about as long as this many steps. */
export const STEPS_PER_VALUE = 16
/** This many characters or bytes count as one value. */
export const PER_VALUE = 64

/** Estimates the number of values in `values`, nested ones included. Stops early once the count exceeds `most`. */
export function weigh(values: readonly Value[], most: number): number {
  let weight = values.length
  for (let index = 0; index < values.length && weight <= most; index++) {
    const value = values[index]
    if (typeof value === 'string') weight += value.length / PER_VALUE
    else if (value instanceof Binary) weight += value.bytes.buffer.byteLength / PER_VALUE
    else if (value instanceof Closure) weight += weigh(value.captures, most - weight)
    else if (value instanceof GabRecord && lazyStorageOf(value)) weight += weigh(value.fields as Value[], most - weight)
    else if (value instanceof GabRecord)
      weight += value.size > most ? value.size : weigh(value.valueList(), most - weight)
  }
  return weight
}
