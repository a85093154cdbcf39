// `-x`. Gab has no prefix operators, so the `-` subtracts from whatever stands before it.

import type { Send } from '../../resolver/tree.js'
import type { SyntaxRule } from '../rule.js'
import { endOf, quoted } from '../syntax.js'
import { USUAL_PRECEDENCE } from './precedence.js'

export const negation: SyntaxRule = {
  /** Separators before an operator are skipped, so `5, -x` subtracts. */
  *items(terms, bracket) {
    if (bracket !== undefined && bracket !== '[' && bracket !== '(') return
    const separator = bracket === '[' ? /[\s,;]$/ : /[\n,;][ \t]*$/
    for (const send of terms.flatMap((term) => (term.kind === 'chain' ? term.sends : []))) {
      const { span } = send
      const value = send.isOperator ? negated(send) : undefined
      if (value === undefined || !separator.test(span.source.text.slice(Math.max(0, span.start - 80), span.start)))
        continue
      yield {
        code: 'habit',
        span,
        message: `this subtracts ${value} from the value before it`,
        hint: `to negate, write ${value}.negate; to subtract, put a space after the -`,
      }
    }
  },

  /** In `x * -y` the `*` gets nothing, and the `-` subtracts. */
  *term(term) {
    const sends = term.kind === 'chain' ? term.sends : []
    for (const [index, { message, span, isOperator, argument }] of sends.slice(0, -1).entries()) {
      const lacksArgument = isOperator && !argument && USUAL_PRECEDENCE.has(message.name)
      const value = lacksArgument && span.source.text[span.start - 1] === ' ' ? negated(sends[index + 1]) : undefined
      if (value === undefined) continue
      yield {
        code: 'habit',
        span,
        message: `${message.name} gets no argument here: the - after it subtracts`,
        hint: `to negate, write ${value}.negate`,
      }
    }
  },
}

/** The text of its argument, if it is a `-` that touches that. */
function negated({ message, span, argument }: Send): string | undefined {
  return message.name === '-' && argument?.span.start === endOf(span) ? quoted(argument.span) : undefined
}
