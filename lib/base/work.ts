// Long work inside one builtin. It is a generator that yields where it can stop for the event loop.
// Such a stop ends no turn and costs no step, so a script cannot tell that it happened.

import { meter } from './meter.js'

export type Work<Out> = Generator<undefined, Out, unknown>

const UNITS_BETWEEN_LOOKS = 1024

let unitsLeft = UNITS_BETWEEN_LOOKS

/** For `if (isPauseDue()) yield`. A unit is at most a microsecond or so of work. */
export function isPauseDue(units = 1): boolean {
  if ((unitsLeft -= units) > 0) return false
  unitsLeft = UNITS_BETWEEN_LOOKS
  return meter.account?.wantsPause() ?? false
}

/** Does `work` where there is no way to stop. */
export function atOnce<Out>(work: Work<Out>): Out {
  for (;;) {
    const { done, value } = work.next()
    if (done) return value
  }
}
