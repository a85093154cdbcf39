// Sends that work, but not as they read.

import { FOREIGN_MESSAGES } from '../hints/habits.js'
import { twinOf } from '../hints/misses.js'
import { nearest } from '../hints/spelling.js'
import { Strings } from '../builtins/names.js'
import { counted } from '../builtins/scalars/printing.js'
import { unwrapped } from '../resolver/tree.js'
import { CALL } from '../runtime/calls.js'
import { ERR, FALSE, Message, NIL, NONE } from '../values/message.js'
import { brief } from '../values/show.js'
import { isValue, type Value } from '../values/value.js'
import { warnStatus } from './types/inference.js'
import { quoted, type Warnings } from './problems.js'
import { itemsOf, type Call } from './types/sends.js'
import { ANYTHING, describeType, firstType, UNKNOWN, type AbstractType, type TypeKind } from './types/abstract-type.js'

export const CONDITIONALS = new Set(['then', 'else', 'and', 'or', '!', '&', '|', 'assert'])
const TESTING = new Set(['filter', 'skip', 'any', 'every', 'find', 'count'])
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
const STORING = new Set(['put', 'put_via', 'push', 'cons', 'make', 'sprintf', 'printf', 'includes'])
const BY_KEY = new Set(['', 'at', 'has', 'take', 'put', 'put_by', 'at_via', 'put_via', 'put_via_by'])
const ALWAYS_TRUE = new Set<TypeKind | undefined>(['number', 'string', 'list', 'record', 'block'])

/** Builtins that have the name of something else in JavaScript. */
export function checkHabits({ send, name, subject, receiver, args, terms, passed }: Call, warnings: Warnings): void {
  const [first] = terms
  const isAlone = passed.values.length === 0 && !passed.isOpen
  const warn = (message: string, hint: string): void =>
    warnings.add('habit', send.span, message, `write ${subject}.${hint}`)
  if (!isAlone) return
  if ((name === 'first' || name === 'second') && !first)
    warn(`${name}: answers a value of a tuple, and there is none`, name === 'first' ? 'head' : '(1)')
  else if (name === 'all' && terms.length === 1 && firstType(args).kind === 'block')
    warn('all: makes a list of its arguments', `every(${quoted(first.span)})`)
  else if (
    name === 'join' &&
    terms.length === 1 &&
    first.kind === 'constant' &&
    typeof first.value === 'string' &&
    first.value !== ''
  )
    warn('the argument of join: is what to start from', `join_with(${quoted(first.span)})`)
  else if (name.startsWith('sort') && first?.kind === 'block' && first.variables.length > 1 && !first.rest)
    warn(
      `the block of ${name}: gets one item, and answers what to compare`,
      'sort(item => key), or sort_desc(item => key)',
    )
  else if (
    (name === 'has' || name === 'at') &&
    receiver.kind === 'list' &&
    firstType(args).kind !== undefined &&
    firstType(args).kind !== 'number'
  )
    warn(
      `${name}: asks about keys, and those of a list are 0, 1, 2 …`,
      `includes(${first ? quoted(first.span) : 'value'})`,
    )
  else if (
    (name === '' || name === 'at' || name === 'get') &&
    receiver.kind === 'list' &&
    first?.kind === 'constant' &&
    typeof first.value === 'number' &&
    first.value < 0
  )
    warn('a list has no negative keys', `last, or ${subject}.(${subject}.len - ${-first.value})`)
}

export function checkValues(call: Call, warnings: Warnings, isOptional: (key: Value) => boolean): void {
  const { name, send, receiver, args, passed } = call
  const argument = firstType(args)
  const answered = firstType(args.values.at(-1)?.answer ?? ANYTHING)
  const status = call.written.find(
    (outcome) => firstType(outcome).kind === 'status' && (outcome.isOpen || firstType(outcome).isCut),
  )
  if (receiver.kind === 'status' && USING_RECEIVER.has(name) && !isForStatus(call))
    warnStatus(warnings, send.span, receiver, `and ${name}: takes that status for the value`)
  else if (answered.kind === 'status' && TAKING_VALUES.has(name) && !WAITING.has(answered.from?.message.name ?? ''))
    warnStatus(warnings, answered.from?.span ?? send.span, answered, `and ${name}: keeps only that status`)
  else if (status && STORING.has(name) && (name !== 'make' || receiver.value === Strings))
    warnStatus(warnings, send.span, firstType(status), `and ${name}: gets that status`)
  else if (name === 'includes' || name === 'index_of' || name === 'sum') checkItems(call, warnings)
  else if (name === 'cond') checkTests(call, warnings)
  else if (name.startsWith('unwrap') && passed.values.length === 0 && !passed.isOpen) checkResult(call, warnings)
  else if (CONDITIONALS.has(name) || TESTING.has(name))
    checkCondition(call, TESTING.has(name) ? answered : receiver, warnings)
  else if (name === '==' || name === '!=') checkComparison(call, warnings)
  else if (name === '%' && [receiver, argument].some(({ value, example }) => isFraction(value ?? example)))
    warnings.add(
      'fraction',
      send.span,
      '% drops the fractions of both sides first',
      `write ${call.subject}.mod(${send.argument ? quoted(send.argument.span) : 'y'})`,
    )
  else if (/^(sprintf|printf|panicf)$/.test(name) && typeof receiver.value === 'string' && !args.isOpen)
    checkPlaceholders(call, receiver.value, warnings)
  else if (BY_KEY.has(name) && argument.value === undefined && argument.kind === 'string') checkKeyKinds(call, warnings)
  else if (BY_KEY.has(name) && argument.value !== undefined)
    checkKey(call, argument.value, warnings, name === '' ? isOptional : (): boolean => true)
}

/** A status that has been given a name, or is compared with one, is used as a status. */
function isForStatus({ name, passed, written }: Call): boolean {
  if (passed.isOpen) return false
  const { kind } = firstType(written[0] ?? ANYTHING)
  return name !== '==' && name !== '!='
    ? name !== 'or' || kind === undefined || kind === 'message'
    : kind === undefined || kind === 'message' || kind === 'status'
}

function isFraction(number: unknown): boolean {
  return typeof number === 'number' && !Number.isInteger(number)
}

function checkItems({ name, send, receiver, args, subject }: Call, warnings: Warnings): void {
  const item = receiver.kind === 'list' ? itemsOf(receiver) : UNKNOWN
  const wanted = firstType(args)
  if (
    name === 'sum' &&
    args.values.length === 0 &&
    !args.isOpen &&
    (item.kind === 'string' || (item.example !== undefined && item.fields))
  )
    warnings.add(
      'wrong-kind',
      send.span,
      `sum: needs numbers, but gets ${describeType(item)}`,
      `write ${subject}.sum(item => …)`,
    )
  else if (name !== 'sum' && areApart(item, wanted))
    warnings.add(
      'never-equal',
      send.span,
      `${describeType(item)} never equals ${describeType(wanted)}`,
      conversionHint(item, wanted),
    )
}

function checkTests({ terms: [cases], written }: Call, warnings: Warnings): void {
  const tests = cases?.kind === 'group' && cases.bracket === '{' && written.length === 1 ? cases.items : []
  const [first] = tests.map(unwrapped)
  if (
    first?.kind === 'chain' &&
    first.sends.every(({ message }) => message !== CALL) &&
    first.sends.some(({ isOperator, message }) => isOperator && /^[<>=!]=?$/.test(message.name))
  )
    warnings.add('wrong-kind', first.span, 'each test of cond: is a block', `write (_ => ${quoted(first.span)})`)
}

function checkKeyKinds({ send, name, receiver: { fields }, subject, terms }: Call, warnings: Warnings): void {
  if (name.startsWith('put') || !fields?.keys().every((key) => key instanceof Message)) return
  warnings.add(
    'key-kind',
    send.span,
    `${subject} has messages for keys, and gets a string`,
    `write ${subject}.get(${terms[0] ? quoted(terms[0].span) : 'key'})`,
  )
}

function checkResult({ send, name, receiver: { kind, from }, subject, terms }: Call, warnings: Warnings): void {
  if (kind === 'status' || kind === 'message' || (kind === undefined && from === undefined)) return
  const [message, hint] =
    name === 'unwrap'
      ? ['always panics', `write just ${subject}`]
      : ['always answers its default', `write ${subject}.or(${terms[0] ? quoted(terms[0].span) : 'default'})`]
  warnings.add('not-a-result', send.span, `this is a value with no ok: before it, so ${name}: ${message}`, hint)
}

function checkCondition(call: Call, condition: AbstractType, warnings: Warnings): void {
  const { name, send, previous, comparison } = call
  if (comparison && ALWAYS_TRUE.has(condition.kind) && (name === 'then' || name === 'else' || name === 'and')) {
    const hint = `write (${quoted(comparison)} ${call.subject}).${name}(…)`
    return warnings.add(
      'precedence',
      send.span,
      `a named send binds tighter, so ${name}: goes to ${call.subject} alone`,
      hint,
    )
  }
  if (ALWAYS_TRUE.has(condition.kind) && condition.example === undefined && name !== '&' && name !== '|') {
    const hint =
      condition.kind === 'number'
        ? 'compare it, in parentheses: (n != 0)'
        : condition.kind === 'block'
          ? 'call it: f.()'
          : 'ask value.is\\empty'
    return warnings.add('always-true', send.span, `${describeType({ kind: condition.kind })} is always truthy`, hint)
  }
  const isPair = (previous?.name === 'then' && name === 'else') || (previous?.name === 'and' && name === 'or')
  if (!isPair) return
  const answerOfArm = ({ written }: Call): AbstractType => {
    const sort = firstType(written.at(name === 'else' ? -1 : 0) ?? ANYTHING)
    return name === 'else' ? firstType(sort.answer ?? ANYTHING) : sort
  }
  const [first, second] = [answerOfArm(previous), answerOfArm(call)]
  const isFalsy = first.value !== undefined && [FALSE, NIL, NONE, ERR].includes(first.value as Message)
  const mayBeFalse = name === 'else' && first.kind === 'boolean' && first.value === undefined
  if ((!isFalsy && !mayBeFalse) || (second.value !== undefined && second.value === (first.value ?? FALSE))) return
  const hint =
    first.kind === 'boolean'
      ? 'combine conditions with &, | and .!, or pick one branch with cond or defcase'
      : 'put the falsy answer last, after negating the condition with .!, or pick one branch with cond or defcase'
  warnings.add(
    'falsy-then',
    previous.send.span,
    `${name}: is sent to what ${previous.name}: answers, which ${isFalsy ? 'is' : 'may be'} falsy, and then both are taken`,
    hint,
  )
}

function checkComparison({ send, name, receiver, args, previous, subject }: Call, warnings: Warnings): void {
  const other = firstType(args)
  if (previous?.name === 'index_of' && other.value === -1)
    return warnings.add(
      'habit',
      send.span,
      'index_of: answers nil: for what is not there',
      `write ${subject} ${name} nil:, or use includes`,
    )
  if (!areApart(receiver, other)) return
  const message = `${describeType(receiver)} never equals ${describeType(other)}, so this is always ${name === '==' ? 'false:' : 'true:'}`
  warnings.add('never-equal', send.span, message, conversionHint(receiver, other))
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

function areApart(a: AbstractType, b: AbstractType): boolean {
  return familyOf(a) !== undefined && familyOf(b) !== undefined && familyOf(a) !== familyOf(b)
}

function conversionHint(wanted: AbstractType, { value, kind }: AbstractType): string {
  const twin = value !== undefined && [wanted.kind, kind].sort().join() === 'message,string' ? twinOf(value) : undefined
  return twin !== undefined
    ? `write ${brief(twin, 60)}`
    : 'nothing is coerced: convert one side, with to\\string, as\\number or as\\date'
}

function checkPlaceholders({ send, name, args }: Call, template: string, warnings: Warnings): void {
  if (template.length > 10_000) return
  const [wanted, count] = [template.split('$').length - 1, args.values.length]
  if (wanted === count) return
  const message = `the string has ${counted(wanted, 'placeholder')}, but ${name}: gets ${counted(count, 'argument')}`
  warnings.add(
    count < wanted ? 'too-few-arguments' : 'too-many-arguments',
    send.span,
    message,
    `each $ takes one value, as in '$ of $'.${name}(a, b); for a dollar sign, pass '$'`,
  )
}

export function checkKey(
  { send, name, receiver, subject }: Call,
  key: Value,
  warnings: Warnings,
  isOptional: (key: Value) => boolean,
): void {
  const { fields, example } = receiver
  if (!fields || fields.get(key)) return
  const twin = twinOf(key)
  const isSent = key === send.message && !BY_KEY.has(name)
  // A plain object has only messages for keys, so a string is never found in it.
  const isNeverFound = typeof key === 'string' && example !== undefined && !isValue(example) && !name.startsWith('put')
  if (twin !== undefined && (fields.get(twin) || isNeverFound)) {
    const better = `${subject}.${isSent ? '' : name}(${brief(twin, 60)}${/^put|via/.test(name) ? ' …' : ''})`
    const kind = typeof twin === 'string' ? 'string' : 'message'
    return warnings.add(
      'key-kind',
      send.argument?.span ?? send.span,
      `${subject} has a ${kind} for that key, which is not ${brief(key, 60)}`,
      `write ${better}`,
    )
  }
  if (isOptional(key)) return
  if (key === CALL)
    return warnings.add('missing-key', send.span, 'this dot has nothing after it', `write a key after ${subject}.`)
  const names =
    key instanceof Message && warnings.mayGuess
      ? fields.keys().flatMap((each) => (each instanceof Message ? each.name : []))
      : []
  const guess = key instanceof Message ? nearest(key.name, names) : undefined
  const habit = key instanceof Message ? FOREIGN_MESSAGES.get(key.name) : undefined
  const hint = guess
    ? `did you mean ${subject}.${guess}?`
    : `if it may be missing, write ${subject}.get(${brief(key, 60)})${habit ? `; or ${habit}` : ''}`
  warnings.add(
    'missing-key',
    send.span,
    `${subject} has no key ${brief(key, 60)}${example === undefined ? '' : ' in the sample'}`,
    hint,
  )
}
