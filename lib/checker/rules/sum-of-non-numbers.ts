// `sum` with no block, on a list of strings or records.

import type { TypeRule } from '../rule.js'
import { describeType, itemsOf } from '../types/abstract-type.js'

export const sumOfNonNumbers: TypeRule = {
  builtinSend({ name, send, receiver, args, subject }) {
    if (name !== 'sum' || receiver.kind !== 'list' || args.values.length > 0 || args.isOpen) return undefined
    const item = itemsOf(receiver)
    if (item.kind !== 'string' && !(item.example !== undefined && item.fields)) return undefined
    return {
      code: 'wrong-kind',
      span: send.span,
      message: `sum: needs numbers, but gets ${describeType(item)}`,
      hint: `write ${subject}.sum(item => …)`,
    }
  },
}
