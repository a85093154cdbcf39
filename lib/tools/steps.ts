// What `explain` reports, as plain data.

import type { SourceLocation } from '../base/source.js'

/** A part of a source. */
export interface Stretch {
  /** Where it starts. */
  readonly location: SourceLocation
  /** The place just after it. */
  readonly end: SourceLocation
}

/** One send in a source that ran. */
export interface Step extends Stretch {
  /** From its receiver to its last argument. */
  readonly text: string
  /** Where its message is named: the dot, or the operator. */
  readonly sentAt: SourceLocation
  /** How often it ran. */
  readonly times: number
  /** What it last answered, as shown and cut short. It is missing if the send never got as far as an answer. */
  readonly answer?: string
}
