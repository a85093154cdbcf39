// `f(2)` and `list[0]`, which in Gab are two values each.

import type { Group } from '../../resolver/tree.js'
import type { SyntaxRule } from '../rule.js'
import { isApplied, leftmost, quoted } from '../syntax.js'

export const callWithoutDot: SyntaxRule = {
  *items(terms) {
    for (const [index, term] of terms.entries()) {
      if (!isApplied(term, terms[index + 1])) continue
      const { span, bracket } = leftmost(terms[index + 1]) as Group
      const inside = quoted({ ...span, start: span.start + 1, length: Math.max(0, span.length - 2) })
      const what = bracket === '(' ? 'call a block' : 'read by key'
      yield {
        code: 'habit',
        span,
        message: `this is a value of its own: it does not ${what}`,
        hint: `to ${what}, put a dot first: ${quoted(term.span)}.(${inside})`,
      }
    }
  },
}
