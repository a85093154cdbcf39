// JavaScript's `order?.coupon`. In Gab, `?` answers the type of a value.

import { shorten } from '../../values/show.js'
import type { TypeRule, Warning } from '../rule.js'
import { endOf } from '../syntax.js'
import type { Call } from '../types/call.js'

export const optionalChaining: TypeRule = {
  unansweredSend: warningFor,
  keyRead: (call) =>
    call.previous && endOf(call.previous.send.span) === call.send.span.start ? warningFor(call) : undefined,
}

function warningFor({ send, name, previous }: Call): Warning | undefined {
  if (previous?.name !== '?' || send.isOperator) return undefined
  return {
    code: 'habit',
    span: previous.send.span,
    message: '? answers the type of a value',
    hint: `for a key that may be missing, write ${previous.subject}.get(${shorten(name, 60)}:)`,
  }
}
