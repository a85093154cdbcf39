// A rule finds one kind of mistake. It is an object with one or more of the methods below, each of which is called for
// some part of a source and answers a warning if it sees that mistake there. rules/index.ts lists them all.

import type { Span } from '../base/source.js'
import type { OwnDefinitions } from '../projection/own-definitions.js'
import type { Chain, Group, Send, Term, Tree } from '../resolver/tree.js'
import type { Definitions } from '../runtime/definitions.js'
import type { Message } from '../values/message.js'
import type { Value } from '../values/value.js'
import type { WarningCode } from './problems.js'
import type { AbstractType, TupleType } from './types/abstract-type.js'
import type { FlatChain } from './syntax.js'
import type { Call, DescribedBuiltin } from './types/call.js'
import type { Usage } from './usage.js'
import type { UsedModules } from './used-modules.js'

export interface Warning {
  readonly code: WarningCode
  /** What to underline. */
  readonly span: Span
  /** What is wrong. */
  readonly message: string
  /** The Gab to write instead. */
  readonly hint: string
}

/** What a rule can ask about the source as a whole. */
export interface RuleContext {
  readonly tree: Tree
  readonly definitions: Definitions
  readonly own: OwnDefinitions
  readonly usage: Usage
  readonly modules: UsedModules | undefined
  /** To guess at names takes long, so it is done only for the first few warnings. */
  readonly mayGuess: boolean
  /** Whether the source, or a module that it uses, is known to define that. */
  mayDefine(message: Message): boolean
  /** Whether the host gives that name a value. */
  isGiven(name: string): boolean
  /** Whether the source tests for that key somewhere, and so knows that it may be missing. */
  isOptional(key: Value): boolean
}

/** Of the rules that warn of one part, only the first in the list is heard. */
export interface TypeRule {
  /** A send that one of `builtins` answers. There are several if the type of the receiver is not known. */
  builtinSend?(call: Call, context: RuleContext, builtins: readonly DescribedBuiltin[]): Warning | undefined
  /** A send that reads a key. `type` is that of its value, if the key is known to be there. */
  keyRead?(call: Call, context: RuleContext, type: AbstractType | undefined): Warning | undefined
  /** A send that nothing answers. */
  unansweredSend?(call: Call, context: RuleContext): Warning | undefined
  /** A chain of sends, before any of them is looked at. */
  chain?(chain: Chain, context: RuleContext): Warning | undefined
  /** A record literal, with the type of each of its items. */
  record?(group: Group, context: RuleContext, items: readonly TupleType[]): Warning | undefined
  /** An expression that does nothing but answer, and that `next` follows. */
  unusedValue?(term: Term, context: RuleContext, next: Term): Warning | undefined
  /** The expression that a block, a `do` or the source answers. */
  answer?(term: Term, context: RuleContext): Warning | undefined
}

/** These go by how the source is written, whatever its values. They are generators, since each may find several. */
export interface SyntaxRule {
  /** Every term. */
  term?(term: Term, context: RuleContext): Iterable<Warning>
  /** The terms inside one pair of brackets, or with no `bracket`, those of the top level. */
  items?(terms: readonly Term[], bracket: Group['bracket'] | undefined): Iterable<Warning>
}

/** A warning that is due if the values at some place are of a certain kind: see assertions.ts. */
export interface Assertion extends Warning {
  /** A term, for what it answers, or a send, for what stands on its left. */
  readonly on: Term | Send
  /** Set if it is not on the term's own answer, but on what that block answers when it is called. */
  readonly isOfCalls?: boolean
  /** It lapses if this message has been redefined. */
  readonly about?: Message
  /** Gets the first value, and how many there are. The checker gives `NaN` for a count that it does not know. */
  refuses(first: Value, count: number): boolean
}

export interface SendInChain {
  readonly send: Send
  readonly chain: Chain
  /** The chain with no parentheses around its start, so that `(a.b).c` reads as `a.b.c`. */
  readonly flat: FlatChain
  /** Its place among the sends of `flat`. */
  readonly index: number
}

export type AssertionContext = Pick<RuleContext, 'definitions' | 'usage'>

/** These go by how the source is written, and make assertions on its values. */
export interface AssertionRule {
  term?(term: Term, context: AssertionContext): Iterable<Assertion>
  send?(place: SendInChain, context: AssertionContext): Iterable<Assertion>
}
