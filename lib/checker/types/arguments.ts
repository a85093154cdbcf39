// Whether a send's arguments are what a builtin says that it takes.

import { readSignature, type ParameterWord } from '../../builtins/signature.js'
import { Message, NIL } from '../../values/message.js'
import { GabRecord } from '../../values/record/record.js'
import { types, type Parameter } from '../../values/types.js'
import { kindOf } from '../../values/value.js'
import { joined, type AbstractType, type TypeKind } from './abstract-type.js'
import type { Call, DescribedBuiltin } from './call.js'
import { examples } from './examples.js'

export type ArgumentMismatch =
  | { readonly kind: 'too few'; readonly least: number }
  | { readonly kind: 'too many' }
  | { readonly kind: 'wrong'; readonly word: ParameterWord; readonly wanted: string; readonly type: AbstractType }

export function mismatchOf(call: Call, builtin: DescribedBuiltin): ArgumentMismatch | undefined {
  const { args, terms, written } = call
  const { parameters } = readSignature(builtin.signature)
  const least = parameters.filter(({ mark }) => mark === '').length
  const restAt = parameters.findIndex(({ mark }) => mark === '*')
  if (!args.isOpen && args.values.length < least) return { kind: 'too few', least }
  // Values from the left that a builtin drops are the way of tuples. Written ones are a mistake.
  if (restAt < 0 && terms.length > 0 && joined(written).values.length > parameters.length) return { kind: 'too many' }

  const last = written.at(-1)
  const lastType = last?.values.length === 1 && !last.isOpen ? last.values[0] : undefined
  for (const [index, word] of parameters.entries()) {
    const isAfterRest = restAt >= 0 && index > restAt
    const type = !isAfterRest ? args.values[index] : index === parameters.length - 1 ? lastType : undefined
    const parameter = builtin.parameters?.[index]
    if (!type?.kind || word.mark === '*' || fits(type, word, parameter)) continue
    const wanted =
      parameter && parameter.description !== types.any.description ? parameter.description : `a ${word.kind}`
    return { kind: 'wrong', word, wanted, type }
  }
  return undefined
}

function fits(type: AbstractType, word: ParameterWord, parameter: Parameter<unknown> | undefined): boolean {
  const candidates = type.value !== undefined ? [type.value] : examples()[type.kind as TypeKind]
  if (candidates === undefined) return true
  // A record or a message may have been taught to be a reducer, a transducer or a type.
  const isTeachable = candidates[0] instanceof GabRecord || candidates[0] instanceof Message
  if (/^(reducer|transducer|next)$/.test(word.name) && isTeachable && type.kind !== 'list' && type.kind !== 'status')
    return true
  if (
    word.kind !== undefined &&
    word.kind !== type.kind &&
    !candidates.some((value) => kindOf(value) === word.kind || (value === NIL && word.mark === '?'))
  )
    return false
  return parameter === undefined || candidates.some((value) => parameter.read(value) !== undefined)
}
