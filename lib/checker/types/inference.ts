// Works out what each expression answers, in one pass, and warns of values that go to waste.

import type { Span } from '../../base/source.js'
import type { OwnDefinitions } from '../../projection/own-definitions.js'
import {
  eachTerm,
  unwrapped,
  type Assignment,
  type Binding,
  type BlockLiteral,
  type Group,
  type Send,
  type Term,
  type Tree,
  type Variable,
} from '../../resolver/tree.js'
import { CALL } from '../../runtime/calls.js'
import type { Definitions } from '../../runtime/definitions.js'
import { intern, Message } from '../../values/message.js'
import { shorten } from '../../values/show.js'
import type { Value } from '../../values/value.js'
import { endOf, isApplied, leftmost } from '../layout-checks.js'
import { quoted, type Warnings } from '../problems.js'
import {
  asVariable,
  firstType,
  just,
  merged,
  typeOfValue,
  UNKNOWN,
  type AbstractType,
  type TupleType,
} from './abstract-type.js'
import { SendInference } from './sends.js'

/** What the checks of a source share. */
export interface CheckContext {
  readonly definitions: Definitions
  readonly own: OwnDefinitions
  readonly warnings: Warnings
  /** What is known of a param. */
  typeOfParam(name: string): AbstractType
  /** Whether the host gives that name a value. */
  isGiven(name: string): boolean
  onProgress(): void
  /** For an editor: hears what each send is sent to. */
  onSend?: ((send: Send, receiver: AbstractType) => void) | undefined
}

/** Only this many values of a tuple are kept track of. */
const MAX_VALUES = 64

export class Inference {
  private readonly types = new Map<Variable, AbstractType>()
  private readonly sends: SendInference
  /** How many assignments have been passed, outside the blocks that are over. */
  private bindings = 0

  constructor(
    tree: Tree,
    private readonly context: CheckContext,
  ) {
    this.sends = new SendInference(tree, context, this)
  }

  /** Expressions that run one after another, and answer the last. */
  series(terms: readonly Term[]): TupleType {
    let isPure = true
    let warned = false
    let outcome: TupleType = { values: [], isOpen: false, isPure }
    terms.forEach((term, index) => {
      const next = terms.at(index + 1)
      const [problems, bindings] = [this.context.warnings.found.length, this.bindings]
      outcome = this.infer(term)
      isPure &&= outcome.isPure
      // One mistake is enough for one expression, and a lone colon is the rest of `a ? b : c`.
      const isReported =
        this.context.warnings.found.length > problems || (warned && term.kind === 'constant' && term.value === CALL)
      warned = isReported
      if (!next) this.checkAnswer(term)
      else if (outcome.isPure && this.bindings === bindings && !isReported && !isApplied(term, next))
        this.warnDropped(term, next)
    })
    return { ...outcome, isPure }
  }

  /** `given` is for the block literal that it is, or for those in the record that it is. */
  infer(term: Term, given: readonly AbstractType[] = []): TupleType {
    this.context.onProgress()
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
    const { length } = this.context.warnings.found
    const parts = items.map((part) => this.infer(part, given))
    const { values, isOpen, isPure } = joined(parts)
    if (bracket === '(') return { values, isOpen, isPure }
    const item = bracket === '[' ? merged(values) : UNKNOWN
    if (bracket === '[') return just({ kind: 'list', items: isOpen ? undefined : (): AbstractType => item }, isPure)
    if (bracket !== '{') return just({ kind: 'shape' }, isPure)
    if (this.context.warnings.found.length === length) this.checkPairs(group, parts)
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

  private checkPairs({ items, span }: Group, parts: readonly TupleType[]): void {
    const { warnings } = this.context
    const shifting = parts.findIndex(
      (part) => firstType(part).kind === 'status' && (part.isOpen || firstType(part).isCut),
    )
    if (shifting >= 0)
      return warnStatus(warnings, items[shifting].span, firstType(parts[shifting]), 'and the record gets that status')
    const count = parts.reduce((sum, { values, isOpen }) => sum + (isOpen ? NaN : values.length), 0)
    const last = items.at(-1)
    if (count % 2 !== 1 || items.some((item) => item.kind === 'constant' && item.value === CALL) || !last) return
    if (
      last.kind === 'constant' &&
      last.value instanceof Message &&
      count > 1 &&
      items.length === count &&
      keysAreMessages(items)
    )
      return
    const hint =
      items.length === 1
        ? `braces make a record: write do ${quoted(last.span)} end, or { key: ${quoted(last.span)} }`
        : 'write each key with its value: { a: 1, b: 2 }'
    warnings.add('record-pairs', span, 'this record has a key with no value', hint)
  }

  private warnDropped(term: Term, next: Term): void {
    const text = quoted(term.span)
    const following = leftmost(next)
    const isOnSameLine = !/[\n;]/.test(
      term.span.source.text.slice(endOf(term.span), Math.min(next.span.start, endOf(term.span) + 80)),
    )
    const isNegative = following.kind === 'constant' && typeof following.value === 'number' && following.value < 0
    const subject =
      term.kind === 'chain' && term.first.kind === 'name' && term.sends.length === 1
        ? term.first.variable.name
        : 'result'
    let hint = `nothing changes a value, so bind the answer: ${shorten(subject, 60)} = ${text}`
    if (term.kind === 'chain' && /^(each|then|else)$/.test(term.sends[term.sends.length - 1].message.name))
      hint = 'a block changes nothing outside it: bind what the whole answers, and for a loop use map or reduce'
    else if (term.kind !== 'chain' || isOnSameLine)
      hint = `put an operator or a send between the two, as in ${text} == ${quoted(next.span)}`
    if (isOnSameLine && isNegative)
      hint = `to subtract, put a space after the -: ${text} - ${quoted(following.span).slice(1)}`
    this.context.warnings.add('dropped-value', term.span, 'this value is worked out and then dropped', hint)
  }

  /** `x = 2` as an answer, where `x` already has a value, is most likely meant to compare. */
  private checkAnswer(answer: Term): void {
    const term = unwrapped(answer)
    if (term.kind !== 'assignment' || term.variables.length !== 1) return
    const [{ name, previous }] = term.variables
    let isUpdate = term.value.kind === 'block'
    eachTerm([term.value], (part) => (isUpdate ||= part.kind === 'name' && part.variable.name === name))
    if ((previous || this.context.isGiven(name)) && !isUpdate) warnAssignment(this.context.warnings, term)
  }
}

/** The language lets a last key go without a value, so `{ a: 1, b: }` is meant. */
function keysAreMessages(items: readonly Term[]): boolean {
  return items.every((item, index) => index % 2 === 1 || (item.kind === 'constant' && item.value instanceof Message))
}

/** Tuples flatten. Nothing is known of what follows one whose length is unknown. */
export function joined(parts: readonly TupleType[]): TupleType {
  const values: AbstractType[] = []
  let isOpen = false
  for (const part of parts) {
    if (!isOpen) values.push(...part.values)
    isOpen ||= part.isOpen || values.length > MAX_VALUES
  }
  return { values: values.slice(0, MAX_VALUES), isOpen, isPure: parts.every(({ isPure }) => isPure) }
}

export function warnAssignment(warnings: Warnings, { span, variables, value }: Assignment): void {
  const name = shorten(variables[0]?.name ?? '', 60)
  warnings.add(
    'assignment-as-value',
    span,
    `this binds ${name}: it does not compare`,
    `to compare, write ${name} == ${quoted(value.span)}`,
  )
}

export function warnStatus(warnings: Warnings, span: Span, { from }: AbstractType, consequence: string): void {
  const name = from?.message.name ?? ''
  const better =
    name === 'split'
      ? 'for all the pieces, write split_all(separator)'
      : name === 'at' || name === 'at_via'
        ? 'on a record, get(key) answers the value or nil:'
        : undefined
  const hint = `follow ${name} with .unwrap, or with .unwrap_or(default)${better ? `; ${better}` : ''}`
  warnings.add('status-as-value', span, `${name}: answers a status such as ok: before its value, ${consequence}`, hint)
}
