// Holds a send's arguments to what its builtin says that it takes.

import type { Span } from '../base/source.js'
import { counted } from '../builtins/scalars/printing.js'
import { readSignature, type ParameterWord } from '../builtins/signature.js'
import type { Term } from '../resolver/tree.js'
import { Message, NIL } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import { types, type Parameter } from '../values/types.js'
import { kindOf } from '../values/value.js'
import { joined, warnStatus } from './types/inference.js'
import { endOf } from './layout-checks.js'
import { quoted, type WarningCode, type Warnings } from './problems.js'
import { isInParentheses, type Call, type Described } from './types/sends.js'
import { describeType, examples, type AbstractType, type TypeKind } from './types/abstract-type.js'

type Complaint = [code: WarningCode, span: Span, message: string, hint: string] | { readonly status: AbstractType }

/** With several builtins that may answer, it warns only if all would complain. It answers those that are left. */
export function checkArguments(call: Call, builtins: readonly Described[], warnings: Warnings): readonly Described[] {
  const complaints = builtins.map((builtin) => complaintOf(call, builtin))
  const [first] = complaints
  if (!first || complaints.includes(undefined)) return builtins.filter((_, index) => !complaints[index])
  if ('status' in first) warnStatus(warnings, call.send.span, first.status, `and ${call.name}: gets that status`)
  else warnings.add(...first)
  return builtins
}

function complaintOf(call: Call, builtin: Described): Complaint | undefined {
  const { send, name, args, passed, terms } = call
  const { parameters } = readSignature(builtin.signature)
  const usage = `write ${usageOf(call, parameters)}`
  const least = parameters.filter(({ mark }) => mark === '').length
  const restAt = parameters.findIndex(({ mark }) => mark === '*')
  const count = args.values.length
  if (!args.isOpen && count < least) {
    const hint = name === '&' || name === '|' ? `${usage}; to negate, write value.!` : usage
    return ['too-few-arguments', send.span, `${name}: needs ${counted(least, 'argument')}, but gets ${count}`, hint]
  }
  // Values from the left that a builtin drops are the way of tuples. Written ones are a mistake.
  const written = joined(call.written).values.length
  if (restAt < 0 && terms.length > 0 && written > parameters.length) {
    const message = `${name}: takes ${parameters.length === 0 ? 'no arguments' : counted(parameters.length, 'argument')}, and drops the rest`
    return [
      'too-many-arguments',
      (send.argument as Term).span,
      message,
      explainExtra(call) ?? (/^(floor|ceil|trunc)$/.test(name) ? `${usage}, or for decimals, round(places)` : usage),
    ]
  }

  const last = call.written.at(-1)
  for (const [index, word] of parameters.entries()) {
    const isAfterRest = restAt >= 0 && index > restAt
    const type = !isAfterRest
      ? args.values[index]
      : index === parameters.length - 1 && last?.values.length === 1 && !last.isOpen
        ? last.values[0]
        : undefined
    const parameter = builtin.parameters?.[index]
    if (!type?.kind || word.mark === '*' || fits(type, word, parameter)) continue
    if (type.kind === 'status') return { status: type }
    const wanted =
      parameter && parameter.description !== types.any.description ? parameter.description : `a ${word.kind}`
    const span = passed.values.length === 0 && send.argument ? send.argument.span : send.span
    return [
      'wrong-kind',
      span,
      `${name}: needs ${wanted}${parameters.length > 1 ? ` for ${word.name}` : ''}, but gets ${describeType(type)}`,
      conversionFor(call, type, wanted) ??
        ((!isInParentheses(send) && terms.length > 0 && !send.isOperator && explainExtra(call)) || usage),
    ]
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
    !candidates.some((value) => kindOf(value) === word.kind || (value === NIL && word.mark === '?'))
  )
    return false
  return parameter === undefined || candidates.some((value) => parameter.read(value) !== undefined)
}

function usageOf({ subject, name, send }: Call, parameters: readonly ParameterWord[]): string {
  const words = parameters
    .filter((word) => word.name !== 'values' || parameters.length === 1)
    .map(({ name, given }) =>
      given ? `(${given.filter((word) => word !== 'key' && !word.endsWith('*')).join(' ')}) => …` : name,
    )
  if (send.isOperator) return `${subject} ${name} ${words.join('')}`.trim()
  return `${subject}.${name}${words.length > 0 ? `(${words.join(', ')})` : ''}`
}

function conversionFor(
  { receiver, subject, name, send }: Call,
  { kind }: AbstractType,
  wanted: string,
): string | undefined {
  const argument = send.argument && quoted(send.argument.span)
  if (!send.isOperator) return undefined
  if (receiver.kind === 'string' && kind === 'number')
    return name === '+'
      ? `nothing is coerced: write ${subject} + ${argument}.to\\string`
      : `nothing is coerced: write ${subject}.as\\number.unwrap ${name} ${argument}`
  if (kind === 'string' && wanted.includes('date')) return `write ${argument}.as\\date.unwrap`
  return receiver.kind === 'number' && kind === 'string'
    ? `nothing is coerced: write ${argument}.as\\number.unwrap, or ${subject}.to\\string`
    : undefined
}

/** A value after a send is its argument, though it may not look it. */
export function explainExtra({ send, subject, name, terms }: Call): string | undefined {
  const { argument, span, isOperator } = send
  const sent = `${subject}${isOperator ? ' ' : '.'}${name}`
  const [first] = terms
  if (name === '?') return `to choose, write (${subject}).and(${quoted(first.span)}).or(otherwise)`
  if (name === '!') return `! follows its value: write ${quoted(first.span)}.!`
  if (argument?.kind === 'group' && argument.bracket === '[' && argument.span.start === endOf(span))
    return `to read by key, write ${sent}.(${quoted(argument.span).slice(1, -1)})`
  if (argument?.kind === 'constant' && typeof argument.value === 'number' && argument.value < 0)
    return `to subtract, put a space after the -: ${sent} - ${quoted(argument.span).slice(1)}`
  return argument && argument.span.start > endOf(span)
    ? `if it is a value of its own, put a comma first: ${sent}, ${quoted(argument.span)}`
    : undefined
}
