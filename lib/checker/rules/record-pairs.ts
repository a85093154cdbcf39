// A record literal whose keys and values do not pair up.

import { hasMessageLiteral } from '../../../grammar/spelling.js'
import type { Term } from '../../resolver/tree.js'
import { Message } from '../../values/message.js'
import { shorten } from '../../values/show.js'
import type { SyntaxRule, TypeRule } from '../rule.js'
import { endOf, isLoneColon, quoted } from '../syntax.js'

export const keyWithNoValue: TypeRule = {
  record({ items, span }, _context, types) {
    const count = types.reduce((sum, { values, isOpen }) => sum + (isOpen ? NaN : values.length), 0)
    // A lone colon is reported by the rule below.
    if (count % 2 !== 1 || items.some(isLoneColon)) return undefined
    // The language lets a last key go without a value, so `{ a: 1, b: }` is meant.
    if (count > 1 && items.length === count && items.every((item, index) => index % 2 === 1 || isMessage(item)))
      return undefined
    const text = quoted(items[0].span)
    const hint =
      items.length === 1
        ? `braces make a record: write do ${text} end, or { key: ${text} }`
        : 'write each key with its value: { a: 1, b: 2 }'
    return { code: 'record-pairs', span, message: 'this record has a key with no value', hint }
  },
}

/** `{ 'a': 1 }`, in which the colon is the empty message. */
export const colonAfterKey: SyntaxRule = {
  *items(items, bracket) {
    for (let index = 1; bracket === '{' && index < items.length; index++) {
      const [key, item] = [items[index - 1], items[index]]
      if (!isLoneColon(item) || item.span.start > endOf(key.span) + 1) continue
      const name = key.kind === 'constant' && typeof key.value === 'string' && hasMessageLiteral(key.value) && key.value
      const plain = `{ ${quoted(key.span)} value }`
      yield {
        code: 'record-pairs',
        span: item.span,
        message: 'a colon after this key is a value of its own',
        hint: name ? `write { ${shorten(name, 60)}: value }, or for a string key ${plain}` : `write ${plain}`,
      }
    }
  },
}

function isMessage(term: Term): boolean {
  return term.kind === 'constant' && term.value instanceof Message
}
