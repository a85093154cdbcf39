// A comparison of two values that are of different kinds, and so are never equal.

import { twinOf } from '../../hints/misses.js'
import { NIL } from '../../values/message.js'
import { brief } from '../../values/show.js'
import type { TypeRule } from '../rule.js'
import { describeType, firstType, itemsOf, UNKNOWN, type AbstractType } from '../types/abstract-type.js'

export const neverEqual: TypeRule = {
  builtinSend({ send, name, receiver, args, previous, subject }) {
    const other = firstType(args)
    const isComparison = name === '==' || name === '!='
    if (isComparison && previous?.name === 'index_of' && other.value === -1) {
      const hint = `write ${subject} ${name} nil:, or use includes`
      return { code: 'habit', span: send.span, message: 'index_of: answers nil: for what is not there', hint }
    }
    const isSearch = (name === 'includes' || name === 'index_of') && receiver.kind === 'list'
    const own = isComparison ? receiver : isSearch ? itemsOf(receiver) : UNKNOWN
    if (!areApart(own, other)) return undefined
    const outcome = isComparison ? `, so this is always ${name === '==' ? 'false:' : 'true:'}` : ''
    return {
      code: 'never-equal',
      span: send.span,
      message: `${describeType(own)} never equals ${describeType(other)}${outcome}`,
      hint: conversionHint(own, other),
    }
  },
}

/** The same for two lists, by their items. */
export const neverEqualItems: TypeRule = {
  builtinSend({ send, name, receiver, args }) {
    const other = firstType(args)
    const [ours, theirs] = [itemsOf(receiver), itemsOf(other)]
    if (!/^[=!]=$/.test(name) || receiver.kind !== 'list' || other.kind !== 'list' || !areApart(ours, theirs))
      return undefined
    const message = `these lists differ, as ${describeType(ours)} never equals ${describeType(theirs)}`
    return { code: 'never-equal', span: send.span, message, hint: conversionHint(ours, theirs) }
  },
}

function familyOf({ kind, value }: AbstractType): string | undefined {
  return value === NIL
    ? undefined
    : kind === 'list' || kind === 'range'
      ? 'record'
      : kind === 'boolean' || kind === 'status'
        ? 'message'
        : kind
}

export function areApart(a: AbstractType, b: AbstractType): boolean {
  return familyOf(a) !== undefined && familyOf(b) !== undefined && familyOf(a) !== familyOf(b)
}

export function conversionHint(wanted: AbstractType, { value, kind }: AbstractType): string {
  const twin = value !== undefined && [wanted.kind, kind].sort().join() === 'message,string' ? twinOf(value) : undefined
  return twin !== undefined
    ? `write ${brief(twin, 60)}`
    : 'nothing is coerced: convert one side, with to\\string, as\\number or as\\date'
}
