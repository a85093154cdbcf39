// The error for a send that nothing answers, with a guess at what was meant.

import { failure, type GabError } from '../base/errors.js'
import { onCredit, spend } from '../base/meter.js'
import { Box } from '../values/box.js'
import { CollectionBox, DateBox, ForeignType, PromiseBox } from '../values/foreign.js'
import { ERR, intern, Message, NONE, OK, paidMessage } from '../values/message.js'
import { GabRecord } from '../values/record.js'
import { brief, shorten } from '../values/show.js'
import type { Value } from '../values/value.js'
import { FOREIGN_MESSAGES, suggestSpace } from './habits.js'
import { nearest } from './spelling.js'

const MAX_CANDIDATES = 2000
const MAX_NAME_LENGTH = 64

/** The messages that an interpreter knows. */
export interface Vocabulary {
  messages(): Iterable<Message>
  answers(receiver: Value, message: Message): boolean
}

export function missingSpecialization(
  receiver: Value,
  message: Message,
  args: readonly Value[],
  vocabulary: Vocabulary,
): GabError {
  return onCredit(() => {
    const reason = receiver === ERR && args.length > 0 ? `; its reason is ${brief(args[0], 300)}` : ''
    const text = `${brief(receiver)} does not answer ${brief(message)}${reason}`
    const hint = explain(receiver instanceof GabRecord ? receiver.glance() : receiver, message, vocabulary)
    return failure('missing-specialization', text, hint)
  })
}

function explain(receiver: Value, message: Message, vocabulary: Vocabulary): string | undefined {
  if (receiver instanceof GabRecord && receiver.has(message.name)) return explainMissingKey(receiver, message)
  if (receiver instanceof Box && receiver.type instanceof ForeignType && !answersSomething(receiver))
    return explainShut(receiver, receiver.type.className, message)
  if (receiver instanceof PromiseBox) return 'wait for its value first: promise.await.unwrap'
  const advice = FOREIGN_MESSAGES.get(message.name) ?? suggestSpace(message.name)
  if (advice) return advice

  const guess = /^\w/.test(message.name) ? nearest(message.name, answeredBy(receiver, vocabulary)) : undefined
  if (guess !== undefined) return `did you mean ${guess}:?`
  const isStatus = receiver === OK || receiver === ERR || receiver === NONE
  return isStatus ? 'the receiver is the first value of a result: unwrap: or then: gets at the rest' : undefined
}

function answersSomething(box: Box): boolean {
  return box instanceof DateBox || box instanceof CollectionBox || box instanceof PromiseBox
}

function explainShut({ content }: Box, className: string, { name }: Message): string {
  if (Object.prototype.toString.call(content) === '[object Date]') return "the host's Date is invalid: it has no time"
  return `this is an instance of ${className}, which answers only what the host has exposed: gab.expose(${className}, ['${shorten(name, 40)}'])`
}

/** The same name as the other kind of key: a message for a string, and a string for a message. */
export function twinOf(key: Value): Value | undefined {
  if (typeof key === 'string') return key.length <= MAX_NAME_LENGTH ? intern(key) : paidMessage(key)
  return key instanceof Message ? key.name : undefined
}

export function explainMissingKey(record: GabRecord, key: Value): string {
  const twin = twinOf(key)
  if (twin !== undefined && record.has(twin))
    return `it has that key as a ${typeof twin === 'string' ? 'string' : 'message'}: read it with .(${brief(twin)}), or with get(${brief(key)}), which finds either`
  return `for a key that may be missing, get(${brief(key)}) answers nil:`
}

/** The names that `receiver` answers, its own keys first. */
export function* answeredBy(receiver: Value, vocabulary: Vocabulary): Iterable<string> {
  let budget = MAX_CANDIDATES
  for (const [key] of receiver instanceof GabRecord && !receiver.isList ? receiver : []) {
    if (budget-- === 0) break
    spend(1)
    if (key instanceof Message) yield key.name
  }
  budget = MAX_CANDIDATES
  for (const message of vocabulary.messages()) {
    if (budget-- === 0) break
    spend(1)
    if (vocabulary.answers(receiver, message)) yield message.name
  }
}
