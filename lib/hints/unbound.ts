// The hint for a name that is not bound.

import { textAt, type Span } from '../base/source.js'
import { FOREIGN_NAMES, suggestSpace } from './habits.js'
import { nearest } from './spelling.js'

export function explainUnbound(span: Span, boundNames: Iterable<string>): string | undefined {
  const name = textAt(span)
  // In `x=-1` or `(a b)=>-1` the user meant to bind the name, but the `=` or `=>` was lexed as part of a longer
  // operator.
  const following = textAt({ ...span, start: span.start + span.length, length: 80 })
  const glued = /^[\w\\ ,)]*(\*{1,2}=>?|=>?[-+*/!])(?!=)/.exec(following)
  if (glued) return suggestSpace(glued[1])
  const guess = nearest(name, boundNames)
  return FOREIGN_NAMES.get(name) ?? (guess && `did you mean ${guess}?`)
}
