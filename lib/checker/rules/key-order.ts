// `==` between records that have the same keys in another order, and so are never equal.

import type { TypeRule } from '../rule.js'
import { quoted } from '../syntax.js'
import { firstType, itemsOf, type AbstractType } from '../types/abstract-type.js'

export const keyOrder: TypeRule = {
  builtinSend({ name, send, subject, receiver, args, terms }) {
    const isSearch = (name === 'includes' || name === 'index_of') && receiver.kind === 'list'
    if (terms.length !== 1 || (!isSearch && name !== '==' && name !== '!=')) return undefined
    if (!differInOrder(isSearch ? itemsOf(receiver) : receiver, firstType(args), 4)) return undefined
    const test = `same_as(${quoted(terms[0].span)})`
    return {
      code: 'key-order',
      span: send.span,
      message: 'these records have their keys in different orders, so they are never equal',
      hint: `write ${subject}.${isSearch ? `any(item => item.${test})` : name === '==' ? test : `${test}.!`}`,
    }
  },
}

/** It looks `depth` records deep. */
function differInOrder({ fields: a }: AbstractType, { fields: b }: AbstractType, depth: number): boolean {
  if (!a || !b || depth === 0) return false
  const [keys, others] = [a.keys(), b.keys()]
  if (keys.length !== others.length || keys.length > 64 || !keys.every((key) => b.get(key))) return false
  return keys.some(
    (key, index) =>
      key !== others[index] || differInOrder(a.get(key) as AbstractType, b.get(key) as AbstractType, depth - 1),
  )
}
