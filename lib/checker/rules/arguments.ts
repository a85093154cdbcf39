// A builtin that gets too few arguments, too many, or one of the wrong kind.

import { counted } from '../../builtins/scalars/printing.js'
import { readSignature, type ParameterWord } from '../../builtins/signature.js'
import type { Term } from '../../resolver/tree.js'
import type { TypeRule, Warning } from '../rule.js'
import { endOf, isInParentheses, quoted } from '../syntax.js'
import { describeType, type AbstractType } from '../types/abstract-type.js'
import { mismatchOf, type ArgumentMismatch } from '../types/arguments.js'
import type { Call } from '../types/call.js'
import { statusWarning } from './status-as-value.js'

export const wrongArguments: TypeRule = {
  builtinSend(call, _context, builtins) {
    // If several builtins may answer, all of them must object.
    const mismatches = builtins.map((builtin) => mismatchOf(call, builtin))
    const [first] = mismatches
    if (!first || mismatches.includes(undefined)) return undefined
    return warningFor(call, first, readSignature(builtins[0].signature).parameters)
  },
}

function warningFor(call: Call, mismatch: ArgumentMismatch, parameters: readonly ParameterWord[]): Warning {
  const { send, name, args, passed, terms } = call
  const usage = `write ${usageOf(call, parameters)}`
  if (mismatch.kind === 'too few') {
    return {
      code: 'too-few-arguments',
      span: send.span,
      message: `${name}: needs ${counted(mismatch.least, 'argument')}, but gets ${args.values.length}`,
      hint: name === '&' || name === '|' ? `${usage}; to negate, write value.!` : usage,
    }
  }
  if (mismatch.kind === 'too many') {
    return {
      code: 'too-many-arguments',
      span: (send.argument as Term).span,
      message: `${name}: takes ${parameters.length === 0 ? 'no arguments' : counted(parameters.length, 'argument')}, and drops the rest`,
      hint:
        explainExtra(call) ?? (/^(floor|ceil|trunc)$/.test(name) ? `${usage}, or for decimals, round(places)` : usage),
    }
  }
  const { word, wanted, type } = mismatch
  if (type.kind === 'status') return statusWarning(send.span, type, `and ${name}: gets that status`)
  const mayBeStray = !isInParentheses(send) && terms.length > 0 && !send.isOperator
  return {
    code: 'wrong-kind',
    span: passed.values.length === 0 && send.argument ? send.argument.span : send.span,
    message: `${name}: needs ${wanted}${parameters.length > 1 ? ` for ${word.name}` : ''}, but gets ${describeType(type)}`,
    hint: conversionFor(call, type, wanted) ?? (mayBeStray ? explainExtra(call) : undefined) ?? usage,
  }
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
