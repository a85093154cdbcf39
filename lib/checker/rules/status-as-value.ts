// A result's status, such as `ok:`, where the value after it was meant: `order.at(total:).or(0)`.

import type { Span } from '../../base/source.js'
import { Strings } from '../../builtins/names.js'
import { shorten } from '../../values/show.js'
import type { TypeRule, Warning } from '../rule.js'
import { ANYTHING, firstType, type AbstractType, type TupleType } from '../types/abstract-type.js'
import type { Call } from '../types/call.js'

/** These use only the first value that their block answers, and not as a condition. */
const TAKING_VALUES = new Set([
  'map',
  'map_vals',
  'flat_map',
  'sum',
  'min',
  'max',
  'group_by',
  'tally',
  'unique',
  'sort',
  'sort_desc',
  'put_by',
  'put_via_by',
])

/** These use their receiver as a value, and any value answers them. */
const USING_RECEIVER = new Set([
  'or',
  '==',
  '!=',
  'to\\string',
  'to\\s',
  'to\\json',
  'println',
  'same_as',
  'is\\number',
  'is\\record',
])

/** A status from these is all that may be wanted. */
const WAITING = new Set(['await', '>!', 'select', 'write', 'stream\\send'])

/** These keep their arguments. */
const STORING = new Set(['put', 'put_via', 'push', 'cons', 'make', 'sprintf', 'printf', 'includes'])

export const statusAsValue: TypeRule = {
  builtinSend(call) {
    const { name, send, receiver, args, written } = call
    if (receiver.kind === 'status' && USING_RECEIVER.has(name) && !isForStatus(call))
      return statusWarning(send.span, receiver, `and ${name}: takes that status for the value`)
    const answered = firstType(args.values.at(-1)?.answer ?? ANYTHING)
    if (answered.kind === 'status' && TAKING_VALUES.has(name) && !WAITING.has(answered.from?.message.name ?? ''))
      return statusWarning(
        answered.from?.span.source === send.span.source ? answered.from.span : send.span,
        answered,
        `and ${name}: keeps only that status`,
      )
    const stored = written.find(startsWithStatus)
    if (stored && STORING.has(name) && (name !== 'make' || receiver.value === Strings))
      return statusWarning(send.span, firstType(stored), `and ${name}: gets that status`)
    return undefined
  },

  unansweredSend: ({ send, name, receiver }) =>
    receiver.kind === 'status'
      ? statusWarning(send.span, receiver, `and that does not answer ${shorten(name, 60)}:`)
      : undefined,

  record({ items }, _context, types) {
    const index = types.findIndex(startsWithStatus)
    return index < 0
      ? undefined
      : statusWarning(items[index].span, firstType(types[index]), 'and the record gets that status')
  },
}

export function statusWarning(span: Span, { from }: AbstractType, consequence: string): Warning {
  const name = from?.message.name ?? ''
  const better =
    name === 'split'
      ? '; for all the pieces, write split_all(separator)'
      : name === 'at' || name === 'at_via'
        ? '; on a record, get(key) answers the value or nil:'
        : ''
  return {
    code: 'status-as-value',
    span,
    message: `${name}: answers a status such as ok: before its value, ${consequence}`,
    hint: `follow ${name} with .unwrap, or with .unwrap_or(default)${better}`,
  }
}

function startsWithStatus(tuple: TupleType): boolean {
  return firstType(tuple).kind === 'status' && (tuple.isOpen || firstType(tuple).isCut === true)
}

/** A status that has been given a name, or is compared with one, is used as a status. */
function isForStatus({ name, passed, written }: Call): boolean {
  if (passed.isOpen) return false
  const { kind } = firstType(written[0] ?? ANYTHING)
  return name !== '==' && name !== '!='
    ? name !== 'or' || kind === undefined || kind === 'message'
    : kind === undefined || kind === 'message' || kind === 'status'
}
