// A value that is worked out and never used, as when `list.push(x)` is taken to change the list.

import type { Term } from '../../resolver/tree.js'
import { shorten } from '../../values/show.js'
import type { TypeRule } from '../rule.js'
import { endOf, isApplied, leftmost, quoted } from '../syntax.js'

export const droppedValue: TypeRule = {
  unusedValue(term, _context, next) {
    // That is reported as a call with no dot.
    if (isApplied(term, next)) return undefined
    return {
      code: 'dropped-value',
      span: term.span,
      message: 'this value is worked out and then dropped',
      hint: hintFor(term, next),
    }
  },
}

function hintFor(term: Term, next: Term): string {
  const text = quoted(term.span)
  const end = endOf(term.span)
  const isOnSameLine = !/[\n;]/.test(term.span.source.text.slice(end, Math.min(next.span.start, end + 80)))
  const following = leftmost(next)
  if (isOnSameLine && following.kind === 'constant' && typeof following.value === 'number' && following.value < 0)
    return `to subtract, put a space after the -: ${text} - ${quoted(following.span).slice(1)}`
  if (term.kind === 'chain' && /^(each|if|then|else)$/.test(term.sends[term.sends.length - 1].message.name))
    return 'a block changes nothing outside it: bind what the whole answers, and for a loop use map or reduce'
  if (term.kind !== 'chain' || isOnSameLine)
    return `put an operator or a send between the two, as in ${text} == ${quoted(next.span)}`
  const name = term.first.kind === 'name' && term.sends.length === 1 ? term.first.variable.name : 'result'
  return `nothing changes a value, so bind the answer: ${shorten(name, 60)} = ${text}`
}
