// The read of a key that has the name of a builtin for records, such as `keys`. The builtin answers.

import type { TypeRule } from '../rule.js'

export const hiddenKey: TypeRule = {
  builtinSend({ send, name, subject, receiver, args }, { definitions }) {
    const isHidden = receiver.kind === 'record' && !definitions.selector(send.message).keysComeFirst
    if (!isHidden || !receiver.fields?.get(send.message) || args.values.length > 0 || args.isOpen) return undefined
    return {
      code: 'hidden-key',
      span: send.span,
      message: `${name}: is a builtin, which hides this record's key`,
      hint: `to read the key, write ${subject}.(${name}:)`,
    }
  },
}
