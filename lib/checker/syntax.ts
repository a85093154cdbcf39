// Small questions about how a source is written.

import { textAt, type Span } from '../base/source.js'
import { argumentsOf, unwrapped, type Chain, type Send, type Term } from '../resolver/tree.js'
import { CALL } from '../runtime/calls.js'
import { Message } from '../values/message.js'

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

export type FlatChain = Pick<Chain, 'first' | 'sends'>

export function flattened(term: Term): FlatChain {
  const inner = unwrapped(term)
  if (inner.kind !== 'chain') return { first: inner, sends: [] }
  const { first, sends } = flattened(inner.first)
  return { first, sends: sends.length > 0 ? sends.concat(inner.sends) : inner.sends }
}

/** Each send of `chain`, with its surroundings. */
export function sendsIn(chain: Chain): { send: Send; chain: Chain; flat: FlatChain; index: number }[] {
  const flat = flattened(chain)
  return chain.sends.map((send, index) => ({
    send,
    chain,
    flat,
    index: index + flat.sends.length - chain.sends.length,
  }))
}

/** The key that `send` may read, if that is written out: `.tier`, `.(tier:)` or `.get(tier:)`. */
export function keyOf(send: Send): Message | undefined {
  if (send.argument === undefined) return send.isOperator || send.message === CALL ? undefined : send.message
  const key = send.message === CALL || send.message.name === 'get' ? onlyArgument(send) : undefined
  return key?.kind === 'constant' && key.value instanceof Message ? key.value : undefined
}

/** Whether it is a name and then only reads of keys, as `order.customer.tier` is. */
export function isPath({ first, sends }: FlatChain): boolean {
  return first.kind === 'name' && sends.every(keyOf)
}

/** The one argument that is written for `send`, if it has just one. */
export function onlyArgument(send: Send | undefined): Term | undefined {
  const terms = send ? argumentsOf(send) : []
  return terms.length === 1 ? terms[0] : undefined
}
