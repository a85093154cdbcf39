// `unwrap` or `unwrap_or` on a value that has no status before it.

import type { TypeRule } from '../rule.js'
import { quoted } from '../syntax.js'

export const notAResult: TypeRule = {
  builtinSend({ send, name, receiver: { kind, from }, subject, terms, passed }) {
    if (!name.startsWith('unwrap') || passed.values.length > 0 || passed.isOpen) return undefined
    if (kind === 'status' || kind === 'message' || (kind === undefined && from === undefined)) return undefined
    const [outcome, hint] =
      name === 'unwrap'
        ? ['always panics', `write just ${subject}`]
        : ['always answers its default', `write ${subject}.or(${terms[0] ? quoted(terms[0].span) : 'default'})`]
    return {
      code: 'not-a-result',
      span: send.span,
      message: `this is a value with no ok: before it, so ${name}: ${outcome}`,
      hint,
    }
  },
}
