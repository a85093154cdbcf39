// Inference for sends: what would answer each, and what that would answer. Where either cannot be known, no rule is
// asked.

import { spanning, textAt, type Span } from '../../base/source.js'
import { INIT } from '../../builtins/sequences/cursors.js'
import { readSignature } from '../../builtins/signature.js'
import { argumentsOf, unwrapped, type Chain, type Send, type Term } from '../../resolver/tree.js'
import { builtinOf, specOf, type Builtin } from '../../runtime/builtin.js'
import type { Definitions } from '../../runtime/definitions.js'
import { Message, NIL } from '../../values/message.js'
import { EMPTY, GabRecord } from '../../values/record/record.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { subjectOf } from '../syntax.js'
import {
  ANYTHING,
  asVariable,
  firstType,
  itemsOf,
  joined,
  just,
  UNKNOWN,
  type AbstractType,
  type TupleType,
} from './abstract-type.js'
import { answerOf } from './answers.js'
import { mismatchOf } from './arguments.js'
import { CONDITIONALS, type Call, type DescribedBuiltin } from './call.js'
import { exampleOf, examples, isOfHost } from './examples.js'
import type { CheckContext, Inference } from './inference.js'
import { keysOf } from './of-values.js'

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

export class SendInference {
  private readonly comparisons = new Map<Term, Span>()
  /** For a chain in parentheses that starts another. */
  private readonly lastCalls = new Map<Term, Call | undefined>()

  constructor(
    private readonly context: CheckContext,
    private readonly inference: Inference,
  ) {}

  chain(chain: Chain): TupleType {
    const { first, sends } = chain
    const { linter, onSend } = this.context
    let left = this.inference.infer(first)
    let previous = this.seesMore ? this.lastCalls.get(unwrapped(first)) : undefined
    let isGuarded = false
    linter.ask((rule) => rule.chain?.(chain, linter))
    for (const send of sends) {
      const receiver = firstType(left)
      onSend?.(send, receiver)
      const isMistaken = linter.assert(send, left)
      const builtins = this.builtinsFor(send, receiver)
      const passed = { ...left, values: left.values.slice(1) }
      const terms = argumentsOf(send)
      // Behind a test of its type, a value may be of another kind than the sample's.
      isGuarded ||=
        CONDITIONALS.has(send.message.name) &&
        TYPE_TEST.test(textAt({ ...first.span, length: Math.min(400, send.span.start - first.span.start) }))
      const given = builtins?.length ? givenTo(builtins[0], send, left, this.seesMore) : []
      const blockAt = terms.length - (send.message.name === 'if' ? 2 : 1)
      const written = linter.doubtingKinds(isGuarded, () =>
        terms.map((term, index) => {
          if (send.isOperator && COMPARISONS.has(send.message.name))
            this.comparisons.set(term, spanning(first.span, send.span))
          return this.inference.infer(
            term,
            index === blockAt && (term.kind === 'block' || send.message.name === 'cond') ? given : [],
          )
        }),
      )
      const subject = subjectOf(chain, send)
      const call: Call = {
        send,
        chain,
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
      const module = send === sends[0] && call.name === 'use' ? linter.modules?.usedBy(first, send) : undefined
      left = builtins ? this.answer(call, builtins) : ANYTHING
      if (isMistaken) left = ANYTHING
      else if (module) left = { ...module.answer, isPure: false }
      previous = { ...call, previous: undefined }
    }
    this.lastCalls.set(chain, previous)
    return left
  }

  /** Inference has improved since 0.2. Told as much, that level's rules would refuse sources that they have accepted. */
  private get seesMore(): boolean {
    return this.context.linter.level !== '0.2'
  }

  /** The builtins that may answer, if a key does not. It answers nothing if some definition that is no builtin may. */
  private builtinsFor(send: Send, receiver: AbstractType): readonly DescribedBuiltin[] | undefined {
    const { kind, value } = receiver
    const { linter } = this.context
    const { definitions, own } = linter
    const selector = definitions.selector(send.message)
    if (own.isOpen || own.places.has(send.message) || own.imported.has(send.message)) return undefined
    const example = exampleOf(receiver)
    const described = own.described
      .get(send.message)
      ?.filter((each) => example === undefined || each.receiver.test(example))
    if (described && (described.length > 0 || selector.version > 0)) return described.length > 0 ? described : undefined
    const isExact =
      example !== undefined && (value !== undefined || !(example instanceof GabRecord || example instanceof Message))
    if (selector.version > 0 && !isExact) return undefined
    // It may be a sequence of the program's own, or of the host's, which answers more than its stand-in.
    const hasOwnSequences = linter.mayDefine(INIT) || definitions.selector(INIT).version > 0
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

  /** After a mistake nothing is known, so that it is reported only once. */
  private answer(call: Call, builtins: readonly DescribedBuiltin[]): TupleType {
    const { linter } = this.context
    const { send, receiver, args } = call
    const { kind, fields } = receiver
    const { keysComeFirst } = linter.definitions.selector(send.message)
    const isBare = args.values.length === 0 && !args.isOpen
    const key = keysComeFirst || kind !== 'record' ? fields?.get(send.message) : undefined
    if (key && (isBare || !builtins.some(({ priority }) => priority.yieldsToKey))) return this.readKey(call, key)

    const mayHaveKey =
      !send.isOperator && call.name !== '' && !fields && (kind === undefined || kind === 'record' || kind === 'range')
    const isOfNoUse = (builtin: DescribedBuiltin): boolean =>
      builtin.priority.yieldsToKey || refusesKeyedRecords(builtin, send, linter.definitions)
    if (builtins.length === 0 || (isBare && fields !== undefined && builtins.every(isOfNoUse))) {
      if (mayHaveKey) return this.readKey(call, undefined)
      linter.ask((rule) => rule.unansweredSend?.(call, linter))
      return ANYTHING
    }
    // Either a key or a builtin may answer.
    if (mayHaveKey && call.terms.length === 0 && keysComeFirst)
      return builtins.every(answersOneValue) && !args.isOpen ? just(UNKNOWN, false) : ANYTHING

    if (linter.ask((rule) => rule.builtinSend?.(call, linter, builtins))) return ANYTHING
    if (call.name === '' && isOfHost(receiver)) return { ...ANYTHING, isFromHost: true }
    if (call.name === 'keys' && fields && this.seesMore)
      return just({ kind: 'list', items: () => keysOf(receiver) }, args.isPure)
    const gotten =
      call.name === 'get' && args.values.length === 1 ? fields?.get(firstType(args).value ?? NIL) : undefined
    if (gotten?.kind === 'block' && this.seesMore) return just({ ...gotten, from: send }, args.isPure)
    if (call.name === '' && kind === 'block')
      return receiver.answer ? { ...receiver.answer, isPure: args.isPure && receiver.answer.isPure } : ANYTHING
    const fitting = builtins.filter((builtin) => !mismatchOf(call, builtin))
    const answering = fitting.length > 0 ? fitting : builtins
    return {
      ...answerOf(call, answering),
      isPure: args.isPure && answering.every((builtin) => isPureCall(call, builtin)),
    }
  }

  /** `type` is that of the value under the key, if the key is known to be there. */
  private readKey(call: Call, type: AbstractType | undefined): TupleType {
    const { linter } = this.context
    if (linter.ask((rule) => rule.keyRead?.(call, linter, type))) return ANYTHING
    return just(asVariable(type ?? UNKNOWN), call.args.isPure)
  }
}

function isDescribed(builtin: Builtin | undefined): builtin is DescribedBuiltin {
  return builtin?.signature !== undefined
}

/** To a record with keys, such a send with no argument is a missing key. */
function refusesKeyedRecords(builtin: Builtin, { message }: Send, definitions: Definitions): boolean {
  const [keyed] = examples().record as Value[]
  return builtin.priority.fallbackFor !== undefined && definitions.selector(message).lookUp(keyed) !== specOf(builtin)
}

function answersOneValue({ signature }: DescribedBuiltin): boolean {
  return readSignature(signature).answers.every(
    (words) => words.length === 1 && !words[0].endsWith('*') && words[0] !== 'answer',
  )
}

/** What the block literal that is a send's last argument gets, or for `if`, the one before that. */
function givenTo(
  { signature }: DescribedBuiltin,
  { message }: Send,
  left: TupleType,
  seesMore: boolean,
): readonly AbstractType[] {
  const receiver = firstType(left)
  if (message.name === 'if' && left.values.length === 1 && !left.isOpen) return [receiver.kind ? receiver : UNKNOWN]
  if (message.name === 'then' || message.name === 'if') return receiver.payload ?? []
  if (message.name === 'cond') return [receiver.fields || receiver.items ? receiver : UNKNOWN]
  const isSortedByKey = receiver.kind !== 'list' && message.name.startsWith('sort')
  return (readSignature(signature).parameters.at(-1)?.given ?? []).map((word) =>
    word === 'item' && !isSortedByKey
      ? itemsOf(receiver)
      : word === 'key' && seesMore && message.name !== 'make\\from'
        ? keysOf(receiver)
        : UNKNOWN,
  )
}

function isPureCall(
  { name, receiver, args }: Call,
  { isPure, signature, receiver: receiverType }: DescribedBuiltin,
): boolean {
  const { parameters } = readSignature(signature)
  const takesBlock = name === 'if' || parameters.some(({ kind }) => kind === 'block')
  // A message for any sequence may be taking from a channel.
  const mayTake =
    (receiver.kind === undefined || receiver.kind === 'channel') &&
    receiverType.test(examples().channel?.[0] as Value) &&
    !CONDITIONALS.has(name) &&
    !/^[=!]=$/.test(name)
  const blocksArePure =
    !takesBlock ||
    (!args.isOpen && args.values.every(({ kind, answer }) => (kind === 'block' ? answer?.isPure : kind !== undefined)))
  const mayTransduce = parameters.some((parameter) => parameter.name === 'transducer') && args.values.length > 0
  const isIndexing = name === '' && receiver.kind !== undefined && receiver.kind !== 'block'
  return isPure && (isIndexing || !SENT_FOR_EFFECT.has(name)) && !mayTake && blocksArePure && !mayTransduce
}
