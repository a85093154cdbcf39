// Runs the rules on one source, and gathers their warnings but for those that a comment allows.

import type { OwnDefinitions } from '../projection/own-definitions.js'
import type { Environment } from '../resolver/scope.js'
import { argumentsOf, eachTerm, type Tree } from '../resolver/tree.js'
import type { Definitions } from '../runtime/definitions.js'
import { intern } from '../values/message.js'
import type { Value } from '../values/value.js'
import { Finding, type WarningCode } from './problems.js'
import type { RuleContext, SyntaxRule, TypeRule, Warning } from './rule.js'
import { SYNTAX_RULES, TYPE_RULES } from './rules/index.js'

/** Behind a test of a value's type, what the sample says of its kind may not hold. */
const ABOUT_KINDS = new Set<WarningCode>(['wrong-kind', 'unknown-message', 'missing-key', 'never-equal'])
const TESTS_FOR_KEY = new Set(['has', 'at', 'at_via', 'get'])
const MAX_GUESSES = 50

export class Linter implements RuleContext {
  readonly found: Finding[] = []
  /** The codes that are allowed, each with its line. */
  private readonly allowed = new Set<string>()
  private readonly optionalKeys = new Set<Value>()
  private doubtsKinds = false

  constructor(
    readonly tree: Tree,
    readonly definitions: Definitions,
    readonly own: OwnDefinitions,
    private readonly environment: Environment,
  ) {
    const { source } = tree
    for (const { 1: codes, index } of source.text.matchAll(/#[ \t]{0,8}allow:?[ \t]([\w \t,-]*)/g)) {
      const { line, start } = source.lineAt(index)
      const isAlone = index - start < 200 && source.text.slice(start, index).trim() === ''
      for (const code of codes.split(/[ \t,]+/)) this.allowed.add(`${code} ${isAlone ? line + 1 : line}`)
    }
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
    for (const rule of TYPE_RULES) {
      const warning = question(rule)
      if (warning) return this.report(warning)
    }
    return false
  }

  checkSyntax(): void {
    const ask = (question: (rule: SyntaxRule) => Iterable<Warning> | undefined): void => {
      for (const rule of SYNTAX_RULES) for (const warning of question(rule) ?? []) this.report(warning)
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
    const finding = new Finding('warning', code, message, [hint], span)
    if ([finding.location, finding.end].some(({ line }) => this.allowed.has(`${code} ${line}`))) return false
    this.found.push(finding)
    return true
  }
}
