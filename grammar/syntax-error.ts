// What the grammar throws. The compiler adds the source and turns it into a GabError.

/** A range of the source text. */
export interface TextRange {
  readonly start: number
  readonly length: number
}

export interface Details {
  readonly hint?: string
  /** The bracket, `do` or quote that was left open. */
  readonly opening?: TextRange
  /** Set if the text may be valid but exceeds a limit. */
  readonly isLimit?: boolean
  /** Set if more text could fix the error, as when a bracket is still open. */
  readonly isIncomplete?: boolean
}

export class GrammarError extends Error {
  constructor(
    message: string,
    readonly at: TextRange,
    readonly details: Details = {},
  ) {
    super(message)
  }
}

export function rangeOf(token: { startOffset: number; image: string }): TextRange {
  return { start: token.startOffset, length: token.image.length }
}
