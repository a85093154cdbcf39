// Builds the error for a message that its receiver does not answer, with a hint that guesses what was meant.

import { nameEnd } from '../../grammar/spelling.js'
import { failure, type GabError } from '../base/errors.js'
import { onCredit, spend } from '../base/meter.js'
import { Box } from '../values/box.js'
import { CollectionBox, DateBox, ForeignType, PromiseBox } from '../values/foreign.js'
import { ERR, intern, Message, NIL, NONE, OK, paidMessage } from '../values/message.js'
import { EMPTY, GabRecord } from '../values/record/record.js'
import { brief, shorten } from '../values/show.js'
import type { Value } from '../values/value.js'
import { FOREIGN_MESSAGES, suggestBlock, suggestSpace } from './habits.js'
import { suggestModule } from './library.js'
import { nearest } from './spelling.js'

const MAX_CANDIDATES = 2000
const MAX_NAME_LENGTH = 64
const TO = intern('to')
const STATUS_ADVICE = 'the receiver is the first value of a result: unwrap: or then: gets at the rest'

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
    const forBlocks = args.length > 0 || !(receiver instanceof GabRecord) ? suggestBlock(message.name) : undefined
    const hint =
      forBlocks ?? explainMiss(receiver instanceof GabRecord ? receiver.preview() : receiver, message, vocabulary)
    return failure('missing-specialization', text, hint)
  })
}

export function explainMiss(receiver: Value, message: Message, vocabulary: Vocabulary): string | undefined {
  if (receiver instanceof GabRecord && receiver.has(message.name)) return explainMissingKey(receiver, message)
  if (receiver instanceof Box && receiver.type instanceof ForeignType && !answersSomething(receiver))
    return explainShut(receiver, receiver.type.className, message)
  if (receiver instanceof PromiseBox) return 'wait for its value first: promise.await.unwrap'
  const { name } = message
  const isKeyed = receiver instanceof GabRecord && (!receiver.isList || receiver.isEmptyObject)
  if (isKeyed && name.length === 1 && '-*/%'.includes(name) && receiver.has(TO))
    return `operators go left to right, so put the end of a range in parentheses: 0 -> (n ${name} 1)`
  if (name === '') return explainCall(receiver)
  const habit = missingModuleOf(receiver, message, vocabulary) ?? FOREIGN_MESSAGES.get(name) ?? suggestSpace(name)
  const isWord = nameEnd(name, 0) > 0
  if (!isKeyed || !isWord) {
    const isStatus = receiver === OK || receiver === ERR || receiver === NONE
    const guess = isWord ? nearest(name, answeredBy(receiver, vocabulary)) : undefined
    if (receiver === NIL && isWord && !habit && !guess)
      return `for a path that may end early, write record.get(key: ${brief(message)})`
    return habit ?? (guess && `did you mean ${guess}:?`) ?? (isStatus ? STATUS_ADVICE : undefined)
  }

  const missing = explainMissingKey(receiver, message)
  if (vocabulary.answers(EMPTY, message)) return `to send it to the values, write .vals.${name}; ${missing}`
  const guess = habit ? undefined : nearest(name, answeredBy(receiver, vocabulary))
  return guess ? `did you mean ${guess}:?` : habit ? `${missing}; or ${habit}` : missing
}

/** If the module has been used, the mistake is another. */
function missingModuleOf(receiver: Value, message: Message, vocabulary: Vocabulary): string | undefined {
  const hint = suggestModule(message.name, receiver instanceof DateBox)
  return hint && ![...vocabulary.messages()].includes(message) ? hint : undefined
}

function explainCall(receiver: Value): string {
  if (typeof receiver === 'string') return 'for a character, write text.at(index).unwrap, or text.slice(from end)'
  return receiver === OK || receiver === ERR || receiver === NONE
    ? STATUS_ADVICE
    : 'only a block can be called, and only a record has keys'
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
