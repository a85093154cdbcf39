// Finds what would answer each send, and what that would answer. Where either cannot be known, it stays silent.

import { spanning, textAt, type Span } from '../../base/source.js'
import { LIBRARY } from '../../builtins/names.js'
import { INIT } from '../../builtins/sequences/cursors.js'
import { readSignature } from '../../builtins/signature.js'
import { FOREIGN_MESSAGES, suggestSpace } from '../../hints/habits.js'
import { explainMiss } from '../../hints/misses.js'
import { nearest } from '../../hints/spelling.js'
import { argumentsOf, eachTerm, unwrapped, type Chain, type Send, type Term, type Tree } from '../../resolver/tree.js'
import { builtinOf, specOf, type Builtin } from '../../runtime/builtin.js'
import { intern, Message } from '../../values/message.js'
import { EMPTY, GabRecord } from '../../values/record/record.js'
import { shorten } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { checkArguments, explainExtra } from '../arguments.js'
import { endOf } from '../layout-checks.js'
import { quoted } from '../problems.js'
import { checkHabits, checkKey, checkValues, CONDITIONALS } from '../traps.js'
import {
  ANYTHING,
  asVariable,
  describeType,
  exampleOf,
  examples,
  firstType,
  just,
  UNKNOWN,
  type AbstractType,
  type TupleType,
} from './abstract-type.js'
import { answerOf } from './answers.js'
import { joined, warnAssignment, warnStatus, type CheckContext, type Inference } from './inference.js'

/** A send, with what is known of it. */
export interface Call {
  readonly send: Send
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

export type Described = Builtin & { readonly signature: string }

/** These are pure, but are sent for the panic that they may cause, or run code that is not in sight. */
const SENT_FOR_EFFECT = new Set([
  'unwrap',
  'assert',
  'panicf',
  'cond',
  'pipe',
  'transduce',
  '',
  'reduce\\step',
  'reduce\\done',
])
const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>='])
const TYPE_TEST = /\.is(\b|\\)(?!empty)|\?/
const TESTS_FOR_KEY = new Set(['has', 'at', 'at_via', 'get'])

export class SendInference {
  /** Keys that the source tests for, and so knows may be missing from the sample. */
  private readonly optionalKeys = new Set<Value>()
  private readonly comparisons = new Map<Term, Span>()

  constructor(
    { body }: Tree,
    private readonly context: CheckContext,
    private readonly inference: Inference,
  ) {
    eachTerm(body, (term) => {
      const tests = term.kind === 'chain' ? term.sends.filter(({ message }) => TESTS_FOR_KEY.has(message.name)) : []
      for (const key of tests.flatMap(argumentsOf))
        if (key.kind === 'constant')
          this.optionalKeys.add(typeof key.value === 'string' ? intern(key.value) : key.value)
    })
  }

  chain(chain: Chain): TupleType {
    const { first, sends } = chain
    let isGuarded = false
    const { warnings, onSend } = this.context
    let left = this.inference.infer(first)
    let previous: Call | undefined
    const start = unwrapped(first)
    if (start.kind === 'assignment' && CONDITIONALS.has(sends[0].message.name) && start.value.kind === 'constant')
      warnAssignment(warnings, start)
    for (const send of sends) {
      const receiver = firstType(left)
      onSend?.(send, receiver)
      const builtins = this.builtinsFor(send, receiver)
      const passed = { ...left, values: left.values.slice(1) }
      const terms = argumentsOf(send)
      // Behind a test of its type, a value may be of another kind than the sample's.
      isGuarded ||=
        CONDITIONALS.has(send.message.name) &&
        TYPE_TEST.test(textAt({ ...first.span, length: Math.min(400, send.span.start - first.span.start) }))
      const given = builtins?.length ? givenTo(builtins[0], send, receiver) : []
      const written = warnings.doubtingKinds(isGuarded, () =>
        terms.map((term, index) => {
          if (send.isOperator && COMPARISONS.has(send.message.name))
            this.comparisons.set(term, spanning(first.span, send.span))
          return this.inference.infer(
            term,
            index === terms.length - 1 && (term.kind === 'block' || send.message.name === 'cond') ? given : [],
          )
        }),
      )
      const subject = quoted({ ...first.span, length: send.span.start - first.span.start }).trim()
      const call: Call = {
        send,
        name: send.message.name,
        subject,
        receiver,
        passed,
        terms,
        written,
        args: joined([passed, ...written]),
        previous,
        comparison: this.comparisons.get(chain),
      }
      const { length } = warnings.found
      const outcome = builtins ? this.answer(call, builtins) : ANYTHING
      // After a mistake nothing is known, so that it is reported only once.
      left = warnings.found.length > length ? ANYTHING : outcome
      previous = { ...call, previous: undefined }
    }
    return left
  }

  /** The builtins that may answer, if a key does not; or nothing, if something else may. */
  private builtinsFor(send: Send, receiver: AbstractType): readonly Described[] | undefined {
    const { kind, value } = receiver
    const { definitions, own } = this.context
    const selector = definitions.selector(send.message)
    if (own.isOpen || own.places.has(send.message) || own.imported.has(send.message)) return undefined
    const example = exampleOf(receiver)
    const isExact =
      example !== undefined && (value !== undefined || !(example instanceof GabRecord || example instanceof Message))
    if (selector.version > 0 && !isExact) return undefined
    // It may be a sequence of the program's own, or of the host's, which answers more than its stand-in.
    const hasOwnSequences = own.places.has(INIT) || definitions.selector(INIT).version > 0
    if (
      hasOwnSequences &&
      kind !== 'list' &&
      selector.builtins.length > 0 &&
      selector.lookUp(EMPTY) !== selector.resolve(types.record)
    )
      return undefined
    const found =
      example === undefined
        ? selector.builtins.map(specOf)
        : [selector.site.find(example).spec ?? selector.lastResort(example, false)]
    const builtins = found.filter((spec) => spec !== undefined).map(builtinOf)
    return builtins.every(isDescribed) ? builtins : undefined
  }

  private answer(call: Call, builtins: readonly Described[]): TupleType {
    const { warnings } = this.context
    const { send, receiver, args } = call
    const { kind, fields } = receiver
    const isBare = args.values.length === 0 && !args.isOpen
    const key = fields?.get(send.message)
    const isHidden = kind === 'record' && !this.context.definitions.selector(send.message).keysComeFirst
    if (key && isHidden && isBare) {
      warnings.add(
        'hidden-key',
        send.span,
        `${call.name}: is a builtin, which hides this record's key`,
        `to read the key, write ${call.subject}.(${call.name}:)`,
      )
    } else if (key && !isHidden && (isBare || !builtins.some(({ priority }) => priority.yieldsToKey)))
      return this.readKey(call, key)

    const mayHaveKey =
      !send.isOperator && call.name !== '' && !fields && (kind === undefined || kind === 'record' || kind === 'range')
    const isOfNoUse =
      isBare &&
      fields !== undefined &&
      builtins.every((builtin) => builtin.priority.yieldsToKey || isAddition(builtin, send, this.context))
    if (builtins.length === 0 || isOfNoUse) return mayHaveKey ? this.readKey(call, undefined) : this.miss(call)
    if (
      mayHaveKey &&
      call.terms.length === 0 &&
      (!isHidden || kind === undefined) &&
      this.context.definitions.selector(send.message).keysComeFirst
    )
      return builtins.every((builtin) => isSingle(builtin)) && !args.isOpen ? just(UNKNOWN, false) : ANYTHING

    const { length } = warnings.found
    checkHabits(call, warnings)
    const fitting = warnings.found.length === length ? checkArguments(call, builtins, warnings) : builtins
    if (warnings.found.length === length) checkValues(call, warnings, (name) => this.optionalKeys.has(name))
    if (call.name === '' && kind === 'block')
      return receiver.answer ? { ...receiver.answer, isPure: args.isPure && receiver.answer.isPure } : ANYTHING
    return {
      ...answerOf(call, fitting),
      isPure: args.isPure && fitting.every((builtin) => isPureCall(call, builtin)),
    }
  }

  /** `sort` is that of the value under the key, if the key is known to be there. */
  private readKey(call: Call, type: AbstractType | undefined): TupleType {
    const { send, terms, name, subject } = call
    if (terms.length > 0) {
      const habit = !type ? (FOREIGN_MESSAGES.get(name) ?? suggestModule(name)) : undefined
      const guess =
        !type && !habit && this.context.warnings.mayGuess
          ? nearest(
              name,
              Array.from(this.context.definitions.messages(), (each) => each.name),
            )
          : undefined
      const advice = habit ?? (guess && `did you mean ${guess}:?`)
      if (advice && isInParentheses(send))
        this.context.warnings.add('unknown-message', send.span, `nothing defines ${name}:`, advice)
      else
        this.context.warnings.add(
          'too-many-arguments',
          (send.argument as Term).span,
          `this is an argument of ${name}:, and reading a key takes none`,
          explainExtra(call) ??
            `to call the block under that key, write ${subject}.${name}.${quoted((send.argument as Term).span)}`,
        )
    }
    if (call.previous?.name === '?' && endOf(call.previous.send.span) === send.span.start) this.miss(call)
    if (call.receiver.isJson && terms.length === 0) {
      const hint = `write ${subject}.get(${name}:), or read it with as\\json(messages:)`
      this.context.warnings.add(
        'key-kind',
        send.span,
        `the keys that as\\json reads are strings, so none is ${name}:`,
        hint,
      )
    }
    return just(asVariable(type ?? UNKNOWN), call.args.isPure)
  }

  private miss(call: Call): TupleType {
    const { warnings, definitions } = this.context
    const { send, receiver, name, subject, previous } = call
    const { kind, fields } = receiver
    const shown = shorten(name, 60)
    if (previous?.name === '?' && !send.isOperator) {
      warnings.add(
        'habit',
        previous.send.span,
        '? answers the type of a value',
        `for a key that may be missing, write ${previous.subject}.get(${shown}:)`,
      )
    } else if (kind === 'status') warnStatus(warnings, send.span, receiver, `and that does not answer ${shown}:`)
    else if (fields && !send.isOperator && call.terms.length === 0)
      checkKey(call, send.message, warnings, (key) => this.optionalKeys.has(key))
    else {
      const example = exampleOf(receiver)
      const guessed =
        example !== undefined && warnings.mayGuess && kind !== 'record'
          ? explainMiss(example, send.message, definitions)
          : undefined
      const chained =
        kind === 'boolean' && '<=>='.includes(name) && 'put each comparison in parentheses: (a < x) & (x < b)'
      const hint =
        chained ||
        (FOREIGN_MESSAGES.get(name) ??
          suggestSpace(name) ??
          suggestModule(name) ??
          guessed ??
          `see what it does answer in the manual, or define it: ${shown}: .def(…)`)
      const text = kind
        ? `${describeType(receiver)} does not answer ${name === '' ? 'a call' : `${shown}:`}`
        : `nothing defines ${shown}:`
      warnings.add(
        'unknown-message',
        send.span,
        text,
        kind === 'record' && call.terms.length > 0 && !FOREIGN_MESSAGES.has(name)
          ? `${subject} has no such key or message; ${hint}`
          : hint,
      )
    }
    return ANYTHING
  }
}

function isDescribed(builtin: Builtin | undefined): builtin is Described {
  return builtin?.signature !== undefined
}

/** To a record with keys, such a send with no argument is a missing key. */
function isAddition(builtin: Builtin, { message }: Send, { definitions }: CheckContext): boolean {
  const [keyed] = examples().record as Value[]
  return definitions.selector(message).lookUp(keyed) !== specOf(builtin)
}

function isSingle({ signature }: Described): boolean {
  return readSignature(signature).answers.every(
    (words) => words.length === 1 && !words[0].endsWith('*') && words[0] !== 'answer',
  )
}

export function isInParentheses({ span, argument }: Send): boolean {
  return (
    argument?.kind === 'block' ||
    (argument?.kind === 'group' && argument.bracket === '(' && argument.span.start <= endOf(span) + 1)
  )
}

/** What the block literal that is a send's last argument gets. */
function givenTo({ signature }: Described, { message }: Send, receiver: AbstractType): readonly AbstractType[] {
  if (message.name === 'then') return receiver.payload ?? []
  if (message.name === 'cond') return [receiver.fields || receiver.items ? receiver : UNKNOWN]
  const isSortedByKey = receiver.kind !== 'list' && message.name.startsWith('sort')
  return (readSignature(signature).parameters.at(-1)?.given ?? []).map((word) =>
    word === 'item' && !isSortedByKey ? itemsOf(receiver) : UNKNOWN,
  )
}

export function itemsOf({ kind, items }: AbstractType): AbstractType {
  return kind === 'range' ? { kind: 'number' } : kind === 'string' ? { kind } : (items?.() ?? UNKNOWN)
}

function isPureCall({ name, receiver, args }: Call, { isPure, signature, receiver: receiverType }: Described): boolean {
  const { parameters } = readSignature(signature)
  const takesBlock = parameters.some(({ kind }) => kind === 'block')
  // A message for any sequence may be taking from a channel.
  const mayTake =
    (receiver.kind === undefined || receiver.kind === 'channel') &&
    receiverType.test(examples().channel?.[0] as Value) &&
    !CONDITIONALS.has(name) &&
    !/^[=!]=$/.test(name)
  const blocksArePure =
    !takesBlock ||
    (!args.isOpen &&
      args.values.every(({ kind, answer: outcome }) => (kind === 'block' ? outcome?.isPure : kind !== undefined)))
  const mayTransduce = parameters.some((parameter) => parameter.name === 'transducer') && args.values.length > 0
  const isIndexing = name === '' && receiver.kind !== undefined && receiver.kind !== 'block'
  return isPure && (isIndexing || !SENT_FOR_EFFECT.has(name)) && !mayTake && blocksArePure && !mayTransduce
}

function suggestModule(name: string): string | undefined {
  const [module] = [...LIBRARY].find(([, messages]) => messages.includes(name) && name.length > 4) ?? []
  return module && module !== 'Tests' ? `that comes with a module: put '${module}'.use on a line before` : undefined
}
