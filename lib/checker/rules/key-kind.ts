// A string for a key that is a message, or the reverse. The two are different keys.

import { twinOf } from '../../hints/misses.js'
import { Message } from '../../values/message.js'
import { brief } from '../../values/show.js'
import { isValue, type Value } from '../../values/value.js'
import type { TypeRule, Warning } from '../rule.js'
import { quoted } from '../syntax.js'
import { firstType } from '../types/abstract-type.js'
import { isMeantAsKey, type Call } from '../types/call.js'

/** The first argument of these is a key. */
const BY_KEY = new Set(['', 'at', 'has', 'take', 'put', 'put_by', 'at_via', 'put_via', 'put_via_by'])

export const keyKind: TypeRule = {
  builtinSend(call) {
    const { send, name, receiver, subject, terms, args } = call
    const { value, kind } = firstType(args)
    if (!BY_KEY.has(name)) return undefined
    if (value !== undefined) return wrongKindOfKey(call, value)
    if (kind !== 'string' || name.startsWith('put') || !receiver.fields?.keys().every((key) => key instanceof Message))
      return undefined
    return {
      code: 'key-kind',
      span: send.span,
      message: `${subject} has messages for keys, and gets a string`,
      hint: `write ${subject}.get(${terms[0] ? quoted(terms[0].span) : 'key'})`,
    }
  },

  unansweredSend: (call) => (isMeantAsKey(call) ? wrongKindOfKey(call, call.send.message) : undefined),

  keyRead({ send, name, subject, receiver, terms }) {
    if (!receiver.isJson || terms.length > 0) return undefined
    return {
      code: 'key-kind',
      span: send.span,
      message: `the keys that as\\json reads are strings, so none is ${name}:`,
      hint: `write ${subject}.get(${name}:), or read it with as\\json(messages:)`,
    }
  },
}

function wrongKindOfKey({ send, name, receiver: { fields, example }, subject }: Call, key: Value): Warning | undefined {
  const twin = fields && !fields.get(key) ? twinOf(key) : undefined
  // A plain object has only messages for keys, so a string is never found in it.
  const isNeverFound = typeof key === 'string' && example !== undefined && !isValue(example) && !name.startsWith('put')
  if (twin === undefined || !(fields?.get(twin) || isNeverFound)) return undefined
  const isSent = key === send.message && !BY_KEY.has(name)
  return {
    code: 'key-kind',
    span: send.argument?.span ?? send.span,
    message: `${subject} has a ${typeof twin === 'string' ? 'string' : 'message'} for that key, which is not ${brief(key, 60)}`,
    hint: `write ${subject}.${isSent ? '' : name}(${brief(twin, 60)}${/^put|via/.test(name) ? ' …' : ''})`,
  }
}
