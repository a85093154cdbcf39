// A parameter of a block after `then`, which gets what follows the receiver and not the receiver itself.

import { isTruthy } from '../../values/message.js'
import { shorten } from '../../values/show.js'
import type { AssertionRule } from '../rule.js'
import { onlyArgument, subjectOf } from '../syntax.js'

export const unfilledParameter: AssertionRule = {
  *send({ send, chain }, { usage }) {
    const block = send.message.name === 'then' ? onlyArgument(send) : undefined
    if (block?.kind !== 'block' || block.rest?.index === 0 || !usage.isRead(block.variables[0])) return
    const name = shorten(block.variables[0].name, 60)
    yield {
      on: send,
      about: send.message,
      refuses: (first, count) => count === 1 && isTruthy(first),
      code: 'unfilled-parameter',
      span: block.variables[0].span ?? send.span,
      message: `then: passes on what follows its receiver, and nothing does, so ${name} is nil:`,
      hint: `write ${subjectOf(chain, send)}.if(${name} => …, nil:)`,
    }
  },
}
