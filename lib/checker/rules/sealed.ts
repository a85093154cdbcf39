// A definition in a sealed interpreter, be it in the source or in a module that it would load.

import { SEALED, SEALED_HINT } from '../../builtins/messages.js'
import { DEFINING } from '../../projection/own-definitions.js'
import type { SyntaxRule } from '../rule.js'

export const sealed: SyntaxRule = {
  *term(term, { definitions, modules }) {
    if (term.kind !== 'chain' || !definitions.isSealed) return
    for (const send of term.sends) {
      const { message, span, argument } = send
      const module = message.name === 'use' && send === term.sends[0] ? modules?.usedBy(term.first, send) : undefined
      // With no argument, it is more likely the read of a key.
      if (
        DEFINING.has(message.name) &&
        (argument || message.name === 'defseq') &&
        definitions.selector(message).version === 0
      )
        yield { code: 'sealed', span, message: SEALED, hint: SEALED_HINT }
      else if (module?.own?.places.size && !module.isLoaded)
        yield {
          code: 'sealed',
          span,
          message: `${SEALED}, as this module does`,
          hint: 'the host can use the module before it seals',
        }
    }
  },
}
