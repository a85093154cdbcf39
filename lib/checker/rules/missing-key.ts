// The read of a key that a record is known not to have.

import { FOREIGN_MESSAGES } from '../../hints/habits.js'
import { suggestModule } from '../../hints/library.js'
import { nearest } from '../../hints/spelling.js'
import { CALL } from '../../runtime/calls.js'
import { Message } from '../../values/message.js'
import { brief } from '../../values/show.js'
import type { Value } from '../../values/value.js'
import type { RuleContext, TypeRule, Warning } from '../rule.js'
import { firstType } from '../types/abstract-type.js'
import { isMeantAsKey, type Call } from '../types/call.js'

export const missingKey: TypeRule = {
  builtinSend(call, context) {
    const { value } = firstType(call.args)
    return call.name === '' && value !== undefined ? warningFor(call, value, context) : undefined
  },

  unansweredSend: (call, context) => (isMeantAsKey(call) ? warningFor(call, call.send.message, context) : undefined),
}

function warningFor(
  { send: { span }, receiver, subject }: Call,
  key: Value,
  context: RuleContext,
): Warning | undefined {
  const { fields, example } = receiver
  if (!fields || fields.get(key) || context.isOptional(key)) return undefined
  if (key === CALL)
    return {
      code: 'missing-key',
      span,
      message: 'this dot has nothing after it',
      hint: `write a key after ${subject}.`,
    }
  const name = key instanceof Message ? key.name : undefined
  const names = context.mayGuess ? fields.keys().flatMap((each) => (each instanceof Message ? each.name : [])) : []
  const guess = name && nearest(name, names)
  const habit = name && (suggestModule(name) ?? FOREIGN_MESSAGES.get(name))
  return {
    code: 'missing-key',
    span,
    message: `${subject} has no key ${brief(key, 60)}${example === undefined ? '' : ' in the sample'}`,
    hint: guess
      ? `did you mean ${subject}.${guess}?`
      : `if it may be missing, write ${subject}.get(${brief(key, 60)})${habit ? `; or ${habit}` : ''}`,
  }
}
