// The error for a run that cannot go on as its journal stands.

import { GabError, type GabErrorOptions } from '../../base/errors.js'
import { brief } from '../../values/show.js'

/**
 * - `missing`: no run has that id.
 * - `damaged`: a line is not as it was written.
 * - `newer`: a later release wrote it, in a format that this one does not know.
 * - `strayed`: the replay has not done what the journal says that the run did.
 * - `contested`: another caller has run it meanwhile, because the store let the lock go.
 */
export type JournalProblem = 'missing' | 'damaged' | 'newer' | 'strayed' | 'contested'

/** A run cannot go on as things are. Its journal is left as it was. The `code` is `host`. */
export class JournalError extends GabError {
  /** The id of the run. */
  readonly id: string
  /** What is wrong. */
  readonly reason: JournalProblem

  /** @internal `text` goes on from "the run 'id'". */
  constructor(id: string, reason: JournalProblem, text: string, options?: GabErrorOptions) {
    super('host', `the run ${brief(id, 200)} ${text}`, options)
    this.id = id
    this.reason = reason
  }
}
