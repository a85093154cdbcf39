// Operators that other languages would group differently. In Gab they all go left to right.

import type { Send, Term } from '../../resolver/tree.js'
import type { SyntaxRule } from '../rule.js'
import { quoted } from '../syntax.js'

/** How tightly operators bind in most other languages. */
export const USUAL_PRECEDENCE = new Map(
  ['<!', '|', '&', '== != < <= > >=', '->', '<< >>', '+ -', '* / %'].flatMap((level, rank) =>
    level.split(' ').map((name) => [name, rank] as const),
  ),
)

const LOGICAL = USUAL_PRECEDENCE.get('&') as number

export const precedence: SyntaxRule = {
  *term(term, { own, definitions }) {
    if (term.kind !== 'chain') return
    const { first, sends } = term
    const rankOf = (send: Send | undefined): number | undefined =>
      send?.isOperator &&
      send.argument &&
      !own.places.has(send.message) &&
      definitions.selector(send.message).version === 0
        ? USUAL_PRECEDENCE.get(send.message.name)
        : undefined
    for (let index = 1; index < sends.length; index++) {
      const [loose, tight] = [sends[index - 1], sends[index]]
      const [low, high] = [rankOf(loose), rankOf(tight)]
      if (low === undefined || high === undefined || high <= low) continue
      const operand = loose.argument as Term
      // `flags & 4 == 0` is read as it is meant.
      const isBitwise = low <= LOGICAL && low > 0 && rankOf(sends[index - 2]) !== LOGICAL + 1
      if (isBitwise && operand.kind === 'constant' && typeof operand.value === 'number') continue
      let [start, end] = [index - 1, index + 1]
      while (rankOf(sends[start - 1]) !== undefined) start--
      while (rankOf(sends[end]) !== undefined) end++
      const operators = sends.slice(start, end)
      const head = quoted({ ...first.span, length: operators[0].span.start - first.span.start }).trim()
      const [before, after] = [loose, tight].map(({ message }) => message.name)
      const usual = operators.length > 12 ? `… ${before} (… ${after} …)` : grouped(head, operators)
      const hint = `write ${usual}, or if that order is meant, put what comes before ${after} in parentheses`
      yield {
        code: 'precedence',
        span: tight.span,
        message: `operators go left to right, so ${before} is done before ${after}`,
        hint,
      }
      index = end
    }
  },
}

/** The operations as other languages would read them, with the parentheses that Gab needs for that. */
function grouped(head: string, operators: readonly Send[]): string {
  if (operators.length === 0) return head
  const ranks = operators.map(({ message }) => USUAL_PRECEDENCE.get(message.name) as number)
  const lowest = Math.min(...ranks)
  const at = ranks.lastIndexOf(lowest)
  const left = grouped(head, operators.slice(0, at))
  const right = grouped(quoted((operators[at].argument as Term).span), operators.slice(at + 1))
  const isCondition = lowest <= LOGICAL && at > 0 && Math.min(...ranks.slice(0, at)) > lowest
  return `${isCondition ? `(${left})` : left} ${operators[at].message.name} ${at < operators.length - 1 ? `(${right})` : right}`
}
