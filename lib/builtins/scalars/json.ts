// JSON. `JSON.parse` would reorder keys such as "2" and "1", and both directions must cope with any depth and be able to
// pause, so these are our own.

import { resumable } from '../../runtime/continuation.js'
import { internalized } from '../../text/ropes.js'
import { intern, paidMessage, type Message } from '../../values/message.js'
import { integerBetween, optional, parameter, takes } from '../../values/parameters.js'
import { types } from '../../values/types.js'
import { define, PURE } from '../define.js'
import { JsonReader } from './json-reader.js'
import { writingJson } from './json-writer.js'

const MESSAGES = intern('messages')
const aKindOfKey = parameter<Message>(
  'messages: or strings:',
  (value) => value === MESSAGES || value === intern('strings'),
)

export const jsonBuiltins = [
  ...define(types.any, PURE, {
    /** JSON text for any value, with messages written by name: on one line, or indented by that many spaces. It panics on what JSON cannot hold. */
    'to\\json(indent?) => string': takes([optional(integerBetween(0, 10), 0)], (self, indent) =>
      resumable(writingJson(self, indent)),
    ),
  }),
  ...define(types.string, PURE, {
    /** Reads this string as JSON, keeping the order of keys. They become **strings**, or with `messages:` messages. `null` is `nil:`. */
    'as\\json(keys?) => ok: value | err: string': takes([optional(aKindOfKey, null)], (self, keys) =>
      resumable(new JsonReader(self, keys === MESSAGES ? paidMessage : internalized).read()),
    ),
  }),
]
