// The resolved tree: a program in which each name refers to its variable. The compiler, the checker and the editor all
// start from this. A body has no branches, so each assignment can create a new variable (as in SSA form), and each use
// of a name reads exactly one of them.

import type { Source, Span } from '../base/source.js'
import type { Message } from '../values/message.js'
import type { Value } from '../values/value.js'

export type Term = Constant | Name | Group | Chain | Assignment | BlockLiteral

export interface Variable {
  readonly name: string
  /**
   * A `param` gets its value with each run, and a `global` has a value known at compile time. An `unbound` variable
   * stands for a name that has been reported as an error.
   */
  readonly origin: 'local' | 'param' | 'global' | 'unbound'
  /** Where it is bound, if that is in the source. */
  readonly span?: Span
  /** A global's value. */
  readonly value?: Value
  /** The variable of the same name and scope that it replaces. */
  readonly previous?: Variable | undefined
}

interface Placed {
  /** All of its text. */
  readonly span: Span
}

export interface Constant extends Placed {
  readonly kind: 'constant'
  readonly value: Value
}

export interface Name extends Placed {
  readonly kind: 'name'
  readonly variable: Variable
}

export interface Group extends Placed {
  readonly kind: 'group'
  readonly bracket: '(' | '[' | '{' | '\\{' | 'do'
  readonly items: readonly Term[]
}

/** A series of sends, each to the result of the previous one. It is a flat list because it may be thousands long. */
export interface Chain extends Placed {
  readonly kind: 'chain'
  readonly first: Term
  readonly sends: readonly Send[]
}

export interface Send {
  readonly message: Message
  /** Its dot and name, or its operator. */
  readonly span: Span
  /** Whether it is written with no dot. */
  readonly isOperator: boolean
  readonly argument: Term | undefined
}

export interface Rest {
  /** Its position among the names. */
  readonly index: number
  /** `*` gathers a list, `**` a record. */
  readonly mark: string
}

export interface Binding extends Placed {
  readonly variables: readonly Variable[]
  readonly rest: Rest | undefined
}

export interface Assignment extends Binding {
  readonly kind: 'assignment'
  readonly value: Term
}

export interface BlockLiteral extends Binding {
  readonly kind: 'block'
  readonly body: Term
  /** Set if the body reads `self`. */
  readonly self: Variable | undefined
  /** The name that it is being assigned to, by which it may recurse. */
  readonly itself: Variable | undefined
}

export interface Tree {
  readonly source: Source
  readonly body: readonly Term[]
  /** The variables that it reads and does not bind, by name. */
  readonly outside: ReadonlyMap<string, Variable>
  /** The last variable of each name that its top level binds. */
  readonly assigned: ReadonlyMap<string, Variable>
}

/** Looks at a tuple by its first value and its length. It throws to refuse that. */
export type TupleCheck = (first: Value, count: number) => void

/** What a strict interpreter looks at while a tree runs. The checker says what, and the compiler builds it in. */
export interface RunTimeChecks {
  /** For a term, what it answers. For a send, what stands on its left. */
  readonly tuples: ReadonlyMap<Term | Send, TupleCheck>
  /** If the term answers a block, what that answers when it is called. */
  readonly calls: ReadonlyMap<Term, TupleCheck>
}

/** `term`, without any parentheses around it alone. */
export function unwrapped(term: Term): Term {
  while (term.kind === 'group' && term.bracket === '(' && term.items.length === 1) term = term.items[0]
  return term
}

/** The terms written as a send's arguments. Each of them may evaluate to any number of values. */
export function argumentsOf({ argument }: Send): Term[] {
  const spread = (term: Term): Term[] =>
    term.kind === 'group' && term.bracket === '(' ? term.items.flatMap(spread) : [term]
  return argument ? spread(argument) : []
}

/** Whether `term` starts by sending `use`. */
export function isUse(term: Term | undefined): term is Chain {
  return term?.kind === 'chain' && term.sends[0].message.name === 'use'
}

/** The receiver and the arguments of a send, if all are written as strings, as those of most `use` sends are. */
export function literalStringsOf(receiver: Term, send: Send): string[] | undefined {
  const values = [unwrapped(receiver), ...argumentsOf(send)].map((term) => term.kind === 'constant' && term.value)
  return values.every((value) => typeof value === 'string') ? values : undefined
}

/** Visits every term, outer ones first. */
export function eachTerm(terms: readonly Term[], visit: (term: Term) => void): void {
  for (const term of terms) {
    visit(term)
    if (term.kind === 'group') eachTerm(term.items, visit)
    else if (term.kind === 'block') eachTerm([term.body], visit)
    else if (term.kind === 'assignment') eachTerm([term.value], visit)
    else if (term.kind === 'chain')
      eachTerm([term.first, ...term.sends.flatMap(({ argument }) => argument ?? [])], visit)
  }
}
