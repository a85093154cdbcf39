// What `explain` reports, as plain data.

import type { SourceLocation } from '../base/source.js'

/** A part of a source. */
export interface Stretch {
  /** Where it starts. */
  readonly location: SourceLocation
  /** The place just after it. */
  readonly end: SourceLocation
}

/** What a line came to: the last answer of the outermost send or record that ends on it. */
export interface LineAnswer extends Pick<Step, 'times'> {
  /** Counted from 1. */
  readonly line: number
  /** As shown and cut short. */
  readonly answer: string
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
