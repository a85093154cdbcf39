// What the grammar throws. The compiler adds the source and turns it into a GabError.

/** A stretch of the source text. */
export interface Stretch {
  readonly start: number
  readonly length: number
}

export interface Details {
  readonly hint?: string
  /** The bracket, `do` or quote that was left open. */
  readonly opening?: Stretch
  /** The text may be fine, but it passes a limit. */
  readonly isLimit?: boolean
  /** More text could mend it. */
  readonly isIncomplete?: boolean
}

export class GrammarError extends Error {
  constructor(
    message: string,
    readonly at: Stretch,
    readonly details: Details = {},
  ) {
    super(message)
  }
}

export function stretchOf(token: { startOffset: number; image: string }): Stretch {
  return { start: token.startOffset, length: token.image.length }
}
