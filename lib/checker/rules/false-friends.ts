// Builtins that have the name of something else in JavaScript: `list.join(', ')`, `list.first`.

import type { TypeRule } from '../rule.js'
import { quoted } from '../syntax.js'
import { firstType } from '../types/abstract-type.js'
import type { Call } from '../types/call.js'

export const falseFriends: TypeRule = {
  builtinSend(call) {
    const { send, subject, passed } = call
    const [message, instead] = (passed.values.length === 0 && !passed.isOpen && mixUpIn(call)) || []
    return message === undefined
      ? undefined
      : { code: 'habit', span: send.span, message, hint: `write ${subject}.${instead}` }
  },
}

function mixUpIn({ name, subject, receiver, args, terms }: Call): [message: string, instead: string] | undefined {
  const first = terms.at(0)
  const constant = first?.kind === 'constant' ? first.value : undefined
  const { kind } = firstType(args)
  if ((name === 'first' || (name === 'second' && receiver.kind !== 'date')) && !first)
    return [`${name}: answers a value of a tuple, and there is none`, name === 'first' ? 'head' : '(1)']
  if (name === 'all' && terms.length === 1 && kind === 'block')
    return ['all: makes a list of its arguments', `every(${quoted(terms[0].span)})`]
  if (name === 'join' && terms.length === 1 && typeof constant === 'string' && constant !== '')
    return ['the argument of join: is what to start from', `join_with(${quoted(terms[0].span)})`]
  if (name.startsWith('sort') && first?.kind === 'block' && first.variables.length > 1 && !first.rest)
    return [
      `the block of ${name}: gets one item, and answers what to compare`,
      'sort(item => key), or sort_desc(item => key)',
    ]
  if (receiver.kind !== 'list') return undefined
  if ((name === 'has' || name === 'at') && kind !== undefined && kind !== 'number')
    return [
      `${name}: asks about keys, and those of a list are 0, 1, 2 …`,
      `includes(${first ? quoted(first.span) : 'value'})`,
    ]
  if ((name === '' || name === 'at' || name === 'get') && typeof constant === 'number' && constant < 0)
    return ['a list has no negative keys', `last, or ${subject}.(${subject}.len - ${-constant})`]
  return undefined
}
