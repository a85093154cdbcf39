// One send, with all that is known of it.

import type { Span } from '../../base/source.js'
import type { Chain, Send, Term } from '../../resolver/tree.js'
import type { Builtin } from '../../runtime/builtin.js'
import type { AbstractType, TupleType } from './abstract-type.js'

export interface Call {
  readonly send: Send
  readonly chain: Chain
  readonly name: string
  /** The source of its receiver, for a hint. */
  readonly subject: string
  readonly receiver: AbstractType
  /** What the left side answers after the receiver. */
  readonly passed: TupleType
  /** What is written as its arguments, and what each answers. */
  readonly terms: readonly Term[]
  readonly written: readonly TupleType[]
  /** All its arguments. */
  readonly args: TupleType
  /** The call before it in its chain. */
  readonly previous: Call | undefined
  /** Set if its chain is the right side of a comparison: the text up to that. */
  readonly comparison: Span | undefined
}

export type DescribedBuiltin = Builtin & { readonly signature: string }

/** The sends that go by whether their receiver is truthy. */
export const CONDITIONALS = new Set(['if', 'then', 'else', 'and', 'or', '!', '&', '|', 'assert'])

/** For a send that nothing answers: whether it looks like the read of a key, on a record whose keys are known. */
export function isMeantAsKey({ receiver, send, terms }: Call): boolean {
  return receiver.fields !== undefined && !send.isOperator && terms.length === 0
}
