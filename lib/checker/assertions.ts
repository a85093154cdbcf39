// The assertions on one source. An assertion says what the values must not be at some place in it, such as "no function
// on the left of this `then`". It is written once, and used twice. The checker tries it on a stand-in for the values,
// where their type is known. A strict interpreter compiles it in, and so stops the mistake where only the data shows it.

import { GabError } from '../base/errors.js'
import { upTo, type StrictLevel } from '../base/strictness.js'
import { eachTerm, type RunTimeChecks, type Send, type Term, type Tree, type TupleCheck } from '../resolver/tree.js'
import type { Definitions } from '../runtime/definitions.js'
import { allowanceHint, type Allowances } from './allowances.js'
import type { Assertion, AssertionContext, Warning } from './rule.js'
import { ASSERTION_RULES } from './rules/index.js'
import { sendsIn } from './syntax.js'
import { firstType, type TupleType } from './types/abstract-type.js'
import { standInFor } from './types/examples.js'
import { Usage } from './usage.js'

export class Assertions {
  private readonly byPlace = new Map<Term | Send, Assertion[]>()

  constructor(
    tree: Tree,
    private readonly definitions: Definitions,
    level: StrictLevel,
    allowances: Allowances,
  ) {
    const rules = upTo(level, ASSERTION_RULES).flat()
    if (rules.length === 0) return
    const context: AssertionContext = { definitions, usage: new Usage(tree) }
    const add = (assertions: Iterable<Assertion> = []): void => {
      for (const assertion of assertions) {
        // The body of a block literal can be looked at directly, which keeps it running in place.
        const { on, isOfCalls } = assertion
        const direct = isOfCalls && 'body' in on ? { ...assertion, on: on.body, isOfCalls: false } : assertion
        if (!allowances.cover(assertion.code, assertion.span))
          this.byPlace.set(direct.on, [...(this.byPlace.get(direct.on) ?? []), direct])
      }
    }
    eachTerm(tree.body, (term) => {
      const places = term.kind === 'chain' ? sendsIn(term) : []
      for (const rule of rules) {
        add(rule.term?.(term, context))
        for (const place of places) add(rule.send?.(place, context))
      }
    })
  }

  /** The first assertion on `place` that values of this type are known to fail. */
  failedBy(place: Term | Send, tuple: TupleType): Assertion | undefined {
    return this.byPlace.get(place)?.find((assertion) => {
      const type = assertion.isOfCalls ? firstType(tuple).answer : tuple
      if (type === undefined || this.isRedefined(assertion)) return false
      return assertion.refuses(standInFor(firstType(type)), countOf(type))
    })
  }

  forRunTime(): RunTimeChecks {
    const checks = { tuples: new Map<Term | Send, TupleCheck>(), calls: new Map<Term, TupleCheck>() }
    for (const [place, assertions] of this.byPlace) {
      const ofTuples = assertions.filter(({ isOfCalls }) => !isOfCalls)
      const ofCalls = assertions.filter(({ isOfCalls }) => isOfCalls)
      if (ofTuples.length > 0) checks.tuples.set(place, this.checkFor(ofTuples))
      if (ofCalls.length > 0) checks.calls.set(place as Term, this.checkFor(ofCalls))
    }
    return checks
  }

  private checkFor(assertions: readonly Assertion[]): TupleCheck {
    return (first, count) => {
      for (const assertion of assertions)
        if (assertion.refuses(first, count) && !this.isRedefined(assertion)) throw errorFor(assertion)
    }
  }

  private isRedefined({ about }: Assertion): boolean {
    return about !== undefined && this.definitions.selector(about).version > 0
  }
}

/** Of a tuple that may go on, it is known at most that it is long. A status is taken to have its value behind it. */
function countOf({ values, isOpen }: TupleType): number {
  if (!isOpen || values.length > 1) return values.length
  return values.at(0)?.kind === 'status' ? 2 : NaN
}

function errorFor({ code, span, message, hint }: Warning): GabError {
  return new GabError('type-mismatch', `${message} (${code})`, { hints: [hint, allowanceHint(code)] }).at(span)
}
