// The error for a send that nothing answers, with a guess at what was meant.

import { failure, type GabError } from '../base/errors.js'
import { onCredit, spend } from '../base/meter.js'
import { ERR, Message, NONE, OK } from '../values/message.js'
import { GabRecord } from '../values/record.js'
import { brief } from '../values/show.js'
import { opaqueType } from '../values/types.js'
import type { Value } from '../values/value.js'
import { FOREIGN_MESSAGES, suggestSpace } from './habits.js'
import { nearest } from './spelling.js'

const MAX_CANDIDATES = 2000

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
    const hint = explain(receiver, message, vocabulary)
    return failure('missing-specialization', text, hint)
  })
}

function explain(receiver: Value, message: Message, vocabulary: Vocabulary): string | undefined {
  if (receiver instanceof GabRecord && receiver.has(message.name)) {
    return `it has that key as a string: read it with .(${brief(message.name)})`
  }
  if (opaqueType.test(receiver))
    return 'this is a host object that is not plain data, so it answers nothing; the host can pass its fields, or define a box type'
  const advice = FOREIGN_MESSAGES.get(message.name) ?? suggestSpace(message.name)
  if (advice) return advice

  const guess = /^\w/.test(message.name) ? nearest(message.name, answeredBy(receiver, vocabulary)) : undefined
  if (guess !== undefined) return `did you mean ${guess}:?`
  const isStatus = receiver === OK || receiver === ERR || receiver === NONE
  return isStatus ? 'the receiver is the first value of a result: unwrap: or then: gets at the rest' : undefined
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
