// Runs the rules on one source, and gathers their warnings but for those that a comment allows.

import { upTo, type StrictLevel } from '../base/strictness.js'
import type { OwnDefinitions } from '../projection/own-definitions.js'
import type { Environment } from '../resolver/scope.js'
import { argumentsOf, eachTerm, type Send, type Term, type Tree } from '../resolver/tree.js'
import type { Definitions } from '../runtime/definitions.js'
import { intern, type Message } from '../values/message.js'
import type { Value } from '../values/value.js'
import { Allowances } from './allowances.js'
import { Assertions } from './assertions.js'
import { Finding, type WarningCode } from './problems.js'
import type { RuleContext, SyntaxRule, TypeRule, Warning } from './rule.js'
import { SYNTAX_RULES, TYPE_RULES } from './rules/index.js'
import type { TupleType } from './types/abstract-type.js'
import { Usage } from './usage.js'
import type { UsedModules } from './used-modules.js'

/** Behind a test of a value's type, what the sample says of its kind may not hold. */
const ABOUT_KINDS = new Set<WarningCode>([
  'wrong-kind',
  'unknown-message',
  'missing-key',
  'never-equal',
  'uncalled-function',
])
const TESTS_FOR_KEY = new Set(['has', 'at', 'at_via', 'get'])
const MAX_GUESSES = 50

export class Linter implements RuleContext {
  readonly found: Finding[] = []
  readonly usage: Usage
  private readonly typeRules: readonly TypeRule[]
  private readonly allowances: Allowances
  private readonly assertions: Assertions
  private readonly failedAssertions: Warning[] = []
  private readonly optionalKeys = new Set<Value>()
  private doubtsKinds = false

  constructor(
    readonly tree: Tree,
    readonly definitions: Definitions,
    readonly own: OwnDefinitions,
    private readonly environment: Environment,
    readonly level: StrictLevel,
    readonly modules: UsedModules | undefined,
  ) {
    this.typeRules = upTo(level, TYPE_RULES).flat()
    this.usage = new Usage(tree)
    this.allowances = new Allowances(tree.source)
    this.assertions = new Assertions(tree, definitions, level, this.allowances)
    eachTerm(tree.body, (term) => {
      const tests = term.kind === 'chain' ? term.sends.filter(({ message }) => TESTS_FOR_KEY.has(message.name)) : []
      for (const key of tests.flatMap(argumentsOf))
        if (key.kind === 'constant')
          this.optionalKeys.add(typeof key.value === 'string' ? intern(key.value) : key.value)
    })
  }

  get mayGuess(): boolean {
    return this.found.length < MAX_GUESSES
  }

  isGiven(name: string): boolean {
    return this.environment.isParam?.(name) ?? false
  }

  isOptional(key: Value): boolean {
    return this.optionalKeys.has(key)
  }

  /** Asks the type rules in turn, until one warns. Answers whether that has been reported. */
  ask(question: (rule: TypeRule) => Warning | undefined): boolean {
    for (const rule of this.typeRules) {
      const warning = question(rule)
      if (warning) return this.report(warning)
    }
    return false
  }

  /** Tries the assertions on `place`, where the values are of this type. Answers whether one has failed. */
  assert(place: Term | Send, type: TupleType): boolean {
    const failed = this.assertions.failedBy(place, type)
    if (!failed || this.own.isOpen || (failed.about && this.mayDefine(failed.about))) return false
    return !(this.doubtsKinds && ABOUT_KINDS.has(failed.code)) && this.failedAssertions.push(failed) > 0
  }

  /** Call it after inference. If a type rule has warned of the same place, that is enough. */
  reportAssertions(): void {
    const places = new Set(this.found.map(({ span }) => span.start))
    for (const warning of this.failedAssertions)
      if (!places.has(warning.span.start) && this.report(warning)) places.add(warning.span.start)
  }

  mayDefine(message: Message): boolean {
    return this.own.places.has(message) || this.own.imported.has(message) || this.own.described.has(message)
  }

  checkSyntax(): void {
    const rules = upTo(this.level, SYNTAX_RULES).flat()
    const ask = (question: (rule: SyntaxRule) => Iterable<Warning> | undefined): void => {
      for (const rule of rules) for (const warning of question(rule) ?? []) this.report(warning)
    }
    ask((rule) => rule.items?.(this.tree.body, undefined))
    eachTerm(this.tree.body, (term) => {
      if (term.kind === 'group') ask((rule) => rule.items?.(term.items, term.bracket))
      ask((rule) => rule.term?.(term, this))
    })
  }

  /** Does `work`, and if `isSo`, reports nothing meanwhile that depends on a value's kind. */
  doubtingKinds<Out>(isSo: boolean, work: () => Out): Out {
    const { doubtsKinds } = this
    this.doubtsKinds ||= isSo
    const out = work()
    this.doubtsKinds = doubtsKinds
    return out
  }

  private report({ code, span, message, hint }: Warning): boolean {
    if (this.doubtsKinds && ABOUT_KINDS.has(code)) return false
    if (this.allowances.cover(code, span)) return false
    this.found.push(new Finding('warning', code, message, [hint], span))
    return true
  }
}
