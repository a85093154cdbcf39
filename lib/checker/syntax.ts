// Small questions about how a source is written.

import { textAt, type Span } from '../base/source.js'
import { argumentsOf, type Chain, type Send, type Term } from '../resolver/tree.js'
import { CALL } from '../runtime/calls.js'

export function endOf({ start, length }: Span): number {
  return start + length
}

export function leftmost(term: Term): Term {
  return term.kind === 'chain' ? term.first : term
}

/** Whether `second` is a bracket right behind `first`, as in `f(2)` and `xs[0]`, which are two values each. */
export function isApplied(first: Term, second: Term | undefined): boolean {
  const group = second && leftmost(second)
  const isCallable =
    first.kind !== 'constant' &&
    !(first.kind === 'group' && first.bracket === '[' && group?.kind === 'group' && group.bracket === '[')
  const last = first.span.source.text[endOf(first.span) - 1]
  return (
    isCallable &&
    last !== ':' &&
    group?.kind === 'group' &&
    '(['.includes(group.bracket) &&
    group.span.start === endOf(first.span)
  )
}

export function isInParentheses({ span, argument }: Send): boolean {
  return (
    argument?.kind === 'block' ||
    (argument?.kind === 'group' && argument.bracket === '(' && argument.span.start <= endOf(span) + 1)
  )
}

/** Source for a hint to quote. */
export function quoted(span: Span): string {
  const text = span.length > 60 ? '…' : textAt(span)
  return text.includes('\n') ? '…' : text.replace(/\p{Cc}/gu, ' ')
}

export function isLoneColon(term: Term): boolean {
  return term.kind === 'constant' && term.value === CALL
}

/** The source of what a send is sent to, for a hint to quote. */
export function subjectOf({ first }: Chain, { span }: Send): string {
  return quoted({ ...first.span, length: span.start - first.span.start }).trim()
}

/** Whether `send` is a name with nothing after it, as the read of a key is. */
export function isBare({ isOperator, argument, message }: Send): boolean {
  return !isOperator && argument === undefined && message !== CALL
}

/** Whether `term` is a name and then only such sends, as `order.customer.tier` is. */
export function isPath(term: Term): boolean {
  return term.kind === 'name' || (term.kind === 'chain' && term.first.kind === 'name' && term.sends.every(isBare))
}

/** The one argument that is written for `send`, if it has just one. */
export function onlyArgument(send: Send | undefined): Term | undefined {
  const terms = send ? argumentsOf(send) : []
  return terms.length === 1 ? terms[0] : undefined
}
