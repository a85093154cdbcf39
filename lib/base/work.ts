// Lets a long-running builtin pause for the event loop. The work is written as a generator that yields wherever it can
// pause. A pause does not end the fiber's turn and costs no steps, so a script cannot tell that it happened.

import { meter } from './meter.js'

export type Work<Out> = Generator<undefined, Out, unknown>

const UNITS_BETWEEN_LOOKS = 1024

let unitsLeft = UNITS_BETWEEN_LOOKS

/** Use as `if (isPauseDue()) yield`. `units` is the work done since the last call, each a microsecond or less. */
export function isPauseDue(units = 1): boolean {
  if ((unitsLeft -= units) > 0) return false
  unitsLeft = UNITS_BETWEEN_LOOKS
  return meter.account?.wantsPause() ?? false
}

/** Runs `work` to its end without pausing, for callers that cannot suspend. */
export function atOnce<Out>(work: Work<Out>): Out {
  for (;;) {
    const { done, value } = work.next()
    if (done) return value
  }
}
