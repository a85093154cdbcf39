// Type inference: one pass over a source that works out what each expression answers, and shows each part to the rules.

import type { Binding, BlockLiteral, Group, Send, Term, Variable } from '../../resolver/tree.js'
import { intern, Message } from '../../values/message.js'
import type { Value } from '../../values/value.js'
import type { Linter } from '../linter.js'
import { isLoneColon } from '../syntax.js'
import {
  asVariable,
  firstType,
  joined,
  just,
  merged,
  UNKNOWN,
  type AbstractType,
  type TupleType,
} from './abstract-type.js'
import { typeOfValue } from './of-values.js'
import { SendInference } from './sends.js'

/** What the checks of a source share. */
export interface CheckContext {
  readonly linter: Linter
  /** What is known of a param. */
  typeOfParam(name: string): AbstractType
  onProgress(): void
  /** For an editor: hears what each send is sent to. */
  onSend?: ((send: Send, receiver: AbstractType) => void) | undefined
}

export class Inference {
  private readonly types = new Map<Variable, AbstractType>()
  private readonly sends: SendInference
  /** How many assignments have been passed, outside the blocks that are over. */
  private bindings = 0

  constructor(private readonly context: CheckContext) {
    this.sends = new SendInference(context, this)
  }

  /** Expressions that run one after another, and answer the last. */
  series(terms: readonly Term[]): TupleType {
    const { linter } = this.context
    let isPure = true
    let isReported = false
    let outcome: TupleType = { values: [], isOpen: false, isPure }
    terms.forEach((term, index) => {
      const next = terms.at(index + 1)
      const [problems, bindings] = [linter.found.length, this.bindings]
      outcome = this.infer(term)
      isPure &&= outcome.isPure
      // One mistake is enough for one expression, and a lone colon is the rest of `a ? b : c`.
      isReported = linter.found.length > problems || (isReported && isLoneColon(term))
      if (!next) linter.ask((rule) => rule.answer?.(term, linter))
      else if (outcome.isPure && this.bindings === bindings && !isReported)
        linter.ask((rule) => rule.unusedValue?.(term, linter, next))
    })
    return { ...outcome, isPure }
  }

  /** `given` is for the block literal that it is, or for those in the record that it is. */
  infer(term: Term, given: readonly AbstractType[] = []): TupleType {
    this.context.onProgress()
    const type = this.typeOfTerm(term, given)
    this.context.linter.assert(term, type)
    return type
  }

  private typeOfTerm(term: Term, given: readonly AbstractType[]): TupleType {
    switch (term.kind) {
      case 'constant':
        return just(typeOfValue(term.value))
      case 'name':
        return just(asVariable(this.typeOf(term.variable)))
      case 'group':
        return this.group(term, given)
      case 'block':
        return just(this.block(term, given))
      case 'chain':
        return this.sends.chain(term)
      case 'assignment': {
        const outcome = this.infer(term.value)
        const [first] = outcome.values
        this.bindings++
        // Names after a status get other values with each status.
        this.bind(
          term,
          first?.kind === 'status'
            ? [{ ...first, isCut: first.isCut ?? (term.variables.length === 1 && !term.rest) }]
            : outcome.values,
        )
        return just(firstType(outcome), outcome.isPure)
      }
    }
  }

  private block(literal: BlockLiteral, given: readonly AbstractType[]): AbstractType {
    const { bindings } = this
    this.bind(literal, given)
    const outcome = this.series([literal.body])
    this.bindings = bindings
    return { kind: 'block', answer: outcome }
  }

  private bind({ variables, rest }: Binding, types: readonly AbstractType[]): void {
    variables.forEach((variable, index) => {
      if (rest?.index === index) this.types.set(variable, { kind: rest.mark === '*' ? 'list' : 'record' })
      else if (index < (rest?.index ?? Infinity)) this.types.set(variable, types[index] ?? UNKNOWN)
    })
  }

  private typeOf(variable: Variable): AbstractType {
    if (!this.types.has(variable)) {
      const { value, origin, name } = variable
      this.types.set(
        variable,
        value !== undefined ? typeOfValue(value) : origin === 'param' ? this.context.typeOfParam(name) : UNKNOWN,
      )
    }
    return this.types.get(variable) as AbstractType
  }

  private group(group: Group, given: readonly AbstractType[]): TupleType {
    const { bracket, items } = group
    if (bracket === 'do') return this.series(items)
    const { linter } = this.context
    const problems = linter.found.length
    const parts = items.map((part) => this.infer(part, given))
    const { values, isOpen, isPure } = joined(parts)
    if (bracket === '(' && parts.length === 1) return parts[0]
    if (bracket === '(') return { values, isOpen, isPure }
    const item = bracket === '[' ? merged(values) : UNKNOWN
    if (bracket === '[') return just({ kind: 'list', items: isOpen ? undefined : (): AbstractType => item }, isPure)
    if (bracket !== '{') return just({ kind: 'shape' }, isPure)
    if (linter.found.length === problems) linter.ask((rule) => rule.record?.(group, linter, parts))
    const isKnown =
      !isOpen &&
      values.length % 2 === 0 &&
      values.every(({ value }, index) => index % 2 === 1 || typeof value === 'string' || value instanceof Message)
    if (!isKnown || values.length === 0) return just({ kind: 'record' }, isPure)
    const fields = new Map(
      values.flatMap(({ value }, index) => (index % 2 === 0 ? [[value as Value, values[index + 1]] as const] : [])),
    )
    const isRange = fields.has(intern('from')) && fields.has(intern('to'))
    return just(
      isRange
        ? { kind: 'record' }
        : { kind: 'record', fields: { get: (key) => fields.get(key), keys: () => [...fields.keys()] } },
      isPure,
    )
  }
}
