// What becomes of the values in a source, as far as its text shows.

import type { Span } from '../base/source.js'
import {
  argumentsOf,
  eachTerm,
  unwrapped,
  type Assignment,
  type Term,
  type Tree,
  type Variable,
} from '../resolver/tree.js'
import type { Message } from '../values/message.js'
import { isApplied } from './syntax.js'

const BRANCHING = new Set(['then', 'else', 'if'])
const CALLING = new Set(['', 'try', 'retry', 'timeout', '|>'])
const TAKING_BLOCK = /^(map|each|filter|sort|reduce)/

/** A `dropped` value goes nowhere. A `final` one is what the source answers. A `stored` one goes into a record. */
export type Fate = 'dropped' | 'final' | 'stored'

export class Usage {
  private readonly fates = new Map<Term, Fate>()
  private readonly assignments = new Map<Term, Assignment>()
  private readonly read = new Set<Variable>()
  private readonly called = new Set<Variable | Message>()
  private readonly tried: Span[] = []
  private readonly ownNames = new Set<Variable>()

  constructor({ body }: Tree) {
    this.noteSeries(body, 'final')
    eachTerm(body, (term) => {
      if (term.kind === 'name') this.read.add(term.variable)
      else if (term.kind === 'block' && term.itself) this.ownNames.add(term.itself)
      else if (term.kind === 'assignment') this.assignments.set(unwrapped(term.value), term)
      else if (term.kind === 'group' && term.bracket === 'do') this.noteSeries(term.items, this.fates.get(term))
      else if (term.kind === 'group' && term.bracket === '{') term.items.forEach((item) => this.note(item, 'stored'))
      else if (term.kind === 'chain') {
        const { first, sends } = term
        if (first.kind === 'name' && CALLING.has(sends[0].message.name)) this.called.add(first.variable)
        if (sends[0].message.name === 'try') this.tried.push(first.span)
        for (const [index, send] of sends.entries()) {
          if (index > 0 && CALLING.has(send.message.name)) this.called.add(sends[index - 1].message)
          const last = argumentsOf(send).at(-1)
          if (last?.kind === 'name' && TAKING_BLOCK.test(send.message.name)) this.called.add(last.variable)
          if (last?.kind === 'block' && send.message.name === 'each') this.note(last.body, 'dropped')
        }
      }
    })
  }

  fateOf(term: Term): Fate | undefined {
    return this.fates.get(term)
  }

  /** The assignment that `term` is the right side of. */
  assignmentOf(term: Term): Assignment | undefined {
    return this.assignments.get(term)
  }

  isRead(variable: Variable): boolean {
    return this.read.has(variable)
  }

  /** Whether the source calls that variable, or what it reads under that key of any record. */
  isCalled(callee: Variable | Message): boolean {
    return this.called.has(callee)
  }

  /** Whether it stands in a block literal that is sent `try`. */
  isTried({ span }: Term): boolean {
    return this.tried.some(({ start, length }) => start <= span.start && span.start < start + length)
  }

  /** Whether it is the name by which a block recurses, inside that block. */
  isItself(variable: Variable): boolean {
    return this.ownNames.has(variable)
  }

  private noteSeries(terms: readonly Term[], last: Fate | undefined): void {
    terms.forEach((term, index) => {
      // In `f(2)` the mistake is the missing dot.
      if (!isApplied(term, terms.at(index + 1))) this.note(term, index < terms.length - 1 ? 'dropped' : last)
    })
  }

  /** The branches that a chain ends in share its fate. */
  private note(outer: Term, fate: Fate | undefined): void {
    if (fate === undefined) return
    const term = unwrapped(outer)
    this.fates.set(term, fate)
    const sends = term.kind === 'chain' ? term.sends : []
    for (let index = sends.length - 1; index >= 0 && BRANCHING.has(sends[index].message.name); index--) {
      for (const branch of argumentsOf(sends[index])) if (branch.kind === 'block') this.note(branch.body, fate)
      if (sends[index].message.name !== 'else') break
    }
  }
}
