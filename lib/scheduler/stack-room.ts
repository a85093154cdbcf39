// How much of the JS stack a fiber may use.
//
// At first it takes only a small part, since nothing is known of how full the stack is. A call costs several times as
// much once its frame has had to move to the heap. So when that has happened a few times, the room is measured, and the
// run may use most of it until it gives the thread back.

import { meter } from '../base/meter.js'
import { machine } from '../runtime/machine.js'

/** How many JS frames a fiber may take at first. The tests set 0, to suspend at every call. */
export const tuning = { maxStack: 1200 }

/** To measure takes about as long as this many moves to the heap. */
const MOVES_BEFORE_MEASURING = 3
/** The most that one unit of `machine.stack` has been seen to take, in code that is not optimised, with some to spare. */
const BYTES_PER_UNIT = 100
/** This much is left for a pure builtin, and for the engine to compile in. */
const RESERVE = 96 * 1024
const MOST_MEASURED = 928 * 1024

const SLICE = 8 * 1024
/** As arguments, these take at least `SLICE` bytes of the stack where a word has eight. */
const filler = new Array<number>(SLICE / 8).fill(0)

let moves = 0
let measured = 0

/** Call when a run has been given the thread by the host. */
export function forgetStackRoom(): void {
  moves = 0
}

/** Call when a fiber has left the JS stack only because that was deep. */
export function noteMoveToHeap(): void {
  // Frames on the heap are counted as allocation, and that count must not depend on how full the host's stack is.
  if (++moves !== MOVES_BEFORE_MEASURING || meter.hasAllocationLimit || tuning.maxStack === 0) return
  measured = 0
  try {
    takeSlice()
  } catch {
    // The stack is full, and `measured` says where.
  }
  machine.extraStack = Math.max(0, Math.floor((measured - RESERVE) / BYTES_PER_UNIT) - tuning.maxStack)
}

function takeSlice(): void {
  if (measured < MOST_MEASURED) Reflect.apply(afterSlice, undefined, filler)
}

function afterSlice(): void {
  measured += SLICE
  takeSlice()
}
