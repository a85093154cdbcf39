// A rule finds one kind of mistake. It is an object with one or more of the methods below, each of which is called for
// some part of a source and answers a warning if it sees that mistake there. rules/index.ts lists them all.

import type { Span } from '../base/source.js'
import type { OwnDefinitions } from '../projection/own-definitions.js'
import type { Chain, Group, Term, Tree } from '../resolver/tree.js'
import type { Definitions } from '../runtime/definitions.js'
import type { Value } from '../values/value.js'
import type { WarningCode } from './problems.js'
import type { AbstractType, TupleType } from './types/abstract-type.js'
import type { Call, DescribedBuiltin } from './types/call.js'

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
  /** To guess at names takes long, so it is done only for the first few warnings. */
  readonly mayGuess: boolean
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
