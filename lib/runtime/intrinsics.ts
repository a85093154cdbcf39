// Intrinsics: the places where a builtin's work is done without sending it. Both compilers, the one that makes closures
// and the optional one, take theirs from this table.
//
// An intrinsic must answer just what its builtin would, and holds only while the selector's flag for its receiver says
// that no definition is in the way. A selector has those flags set only for a message that is listed here, so the list
// is complete, and the law tests run random programs with all of it turned off.

import { compareText } from '../text/search.js'
import { SHORT_KEY } from '../values/hashing.js'
import { LongInteger } from '../values/long-integer.js'
import { bool, FALSE, intern, isTruthy, Message, OK, TRUE } from '../values/message.js'
import { modulo, remainder } from '../values/numbers.js'
import { GabRecord } from '../values/record/record.js'
import type { Value } from '../values/value.js'
import { found, type Answer, type Result } from './machine.js'

export type NumberOperator = '+' | '-' | '*' | '/' | '%' | '==' | '<' | '<=' | '>' | '>='

export interface Intrinsic {
  /** Between two numbers: see `applyOperator`. */
  readonly operator?: NumberOperator
  /** For a send with no argument, and with one. Each answers `undefined` to have the message sent after all. */
  readonly bare?: (self: Value) => Value | undefined
  readonly withOne?: (self: Value, argument: Value) => Answer | undefined
  /** With this many arguments, it changes a record: `put` takes a key and a value, and `push` only a value. */
  readonly updatesWith?: 1 | 2
  /** A block literal after it is not made, but runs in the frame around it, for such a receiver: see compiler/branches.ts. */
  readonly branchesOn?: 'truthy' | 'falsy'
  /** The same for its two arguments, of which it takes one: see compiler/choices.ts. */
  readonly chooses?: boolean
  /** The same for the tests and values of a record literal after it: see compiler/cases.ts. */
  readonly picksCase?: boolean
  /** Sent to a closure, it calls that. */
  readonly calls?: boolean
  /** Other messages that its builtin would send. A definition of one of those turns it off too. */
  readonly restsOn?: readonly string[]
  /** The file in lib/builtins that would send it for each item, and does the work itself instead. */
  readonly skippedIn?: string
}

const EQUALS = intern('==')
const STEPPING = ['seq\\init', 'seq\\next']
/** To compare shorter strings costs no steps. */
const WORD = 16

const TABLE: Record<string, Intrinsic> = {
  '+': { operator: '+', skippedIn: 'sequences/reducers.ts' },
  '-': { operator: '-' },
  '*': { operator: '*' },
  '/': { operator: '/' },
  '%': { operator: '%' },
  '<': {
    operator: '<',
    withOne: (a, b) => (areWords(a, b) ? bool(orderOf(a, b) < 0) : undefined),
    skippedIn: 'records/sorting.ts',
  },
  '<=': { operator: '<=', withOne: (a, b) => (areWords(a, b) ? bool(orderOf(a, b) <= 0) : undefined) },
  '>': { operator: '>', withOne: (a, b) => (areWords(a, b) ? bool(orderOf(a, b) > 0) : undefined) },
  '>=': { operator: '>=', withOne: (a, b) => (areWords(a, b) ? bool(orderOf(a, b) >= 0) : undefined) },
  '==': {
    operator: '==',
    withOne: (self, other) =>
      (isScalar(self) ? !(other instanceof LongInteger) : isScalar(other) && lacks(self, EQUALS))
        ? bool(self === other)
        : undefined,
  },
  floor: { bare: (self) => (typeof self === 'number' ? Math.floor(self) : undefined) },
  abs: { bare: (self) => (typeof self === 'number' ? Math.abs(self) : undefined) },
  sqrt: { bare: (self) => (typeof self === 'number' ? Math.sqrt(self) : undefined) },
  min: { withOne: (a, b) => (typeof a === 'number' && typeof b === 'number' ? Math.min(a, b) : undefined) },
  max: { withOne: (a, b) => (typeof a === 'number' && typeof b === 'number' ? Math.max(a, b) : undefined) },
  // For these numbers, exact arithmetic answers as doubles do.
  mod: { withOne: (a, b) => (isInt32(a) && isInt32(b) && b > 0 ? (a >= 0 ? (a | 0) % b : modulo(a, b)) : undefined) },

  '!': { bare: (self) => (isBoolean(self) ? bool(self === FALSE) : undefined) },
  '&': { withOne: (self, other) => (isBoolean(self) && isBoolean(other) ? (self === TRUE ? other : self) : undefined) },
  '|': { withOne: (self, other) => (isBoolean(self) && isBoolean(other) ? (self === TRUE ? self : other) : undefined) },
  and: { withOne: (self, other) => (isScalar(self) ? (isTruthy(self) ? other : self) : undefined) },
  or: { withOne: (self, other) => (isScalar(self) ? (isTruthy(self) ? self : other) : undefined) },
  then: { branchesOn: 'truthy' },
  else: { branchesOn: 'falsy' },
  if: { chooses: true },
  cond: { picksCase: true },
  unwrap: { withOne: (status, value) => (status === OK ? value : undefined) },

  '': { calls: true, withOne: (self, key) => (isLookup(self, key) ? self.get(key) : undefined) },
  at: { withOne: (self, key) => (isLookup(self, key) ? found(self.get(key)) : undefined) },
  has: { withOne: (self, key) => (isLookup(self, key) ? bool(self.get(key) !== undefined) : undefined) },
  len: { bare: (self) => (self instanceof GabRecord ? self.size : undefined) },
  'is\\empty': { bare: (self) => (self instanceof GabRecord ? bool(self.size === 0) : undefined) },
  head: { bare: (self) => (isList(self) ? self.get(0) : undefined), restsOn: STEPPING },
  last: { bare: (self) => (isList(self) ? self.get(self.size - 1) : undefined), restsOn: STEPPING },
  put: { updatesWith: 2 },
  push: { updatesWith: 1 },

  cons: { skippedIn: 'sequences/sequences.ts' },
  'seq\\init': { skippedIn: 'sequences/cursors.ts' },
  'seq\\next': { skippedIn: 'sequences/cursors.ts' },
  'reduce\\step': { skippedIn: 'sequences/reducers.ts' },
  'reduce\\done': { skippedIn: 'sequences/reducers.ts' },
  'transduce\\wrap': { skippedIn: 'sequences/transducers.ts' },
  'stream\\recv': { skippedIn: 'streams/streamable.ts' },
}

export const INTRINSICS: ReadonlyMap<string, Intrinsic> = new Map(Object.entries(TABLE))

const RESTING = [...INTRINSICS].filter(([, { restsOn }]) => restsOn)

/** The messages whose intrinsics hold only while `message` has no definition. */
export function restingOn(message: Message): Message[] {
  return RESTING.flatMap(([name, { restsOn }]) => (restsOn?.includes(message.name) ? intern(name) : []))
}

/** The engine inlines a switch, where it would not inline a call of one of ten functions. */
// prettier-ignore
export function applyOperator(operator: NumberOperator, a: number, b: number): Value {
  switch (operator) {
    case '+': return a + b
    case '-': return a - b
    case '<': return a < b ? TRUE : FALSE
    case '==': return a === b ? TRUE : FALSE
    case '*': return a * b
    case '>': return a > b ? TRUE : FALSE
    case '%': return remainder(a, b)
    case '/': return a / b
    case '<=': return a <= b ? TRUE : FALSE
    case '>=': return a >= b ? TRUE : FALSE
  }
}

/** Whether `self` is a record, and `key` one that costs no steps to look for. */
export function isLookup(self: Value, key: Value): self is GabRecord {
  return self instanceof GabRecord && isScalar(key)
}

/** Whether `self` is a record with no key in the way of the builtin `message`. */
export function lacks(self: Result, message: Message): boolean {
  return self instanceof GabRecord && (self.isList || !self.has(message))
}

function isScalar(value: Value): boolean {
  return typeof value === 'string' ? value.length <= SHORT_KEY : typeof value === 'number' || value instanceof Message
}

function isList(value: Value): value is GabRecord {
  return value instanceof GabRecord && value.isList
}

function areWords(a: Value, b: Value): boolean {
  return typeof a === 'string' && typeof b === 'string' && a.length < WORD && b.length < WORD
}

const orderOf = compareText as (a: Value, b: Value) => number

function isInt32(value: Value): value is number {
  return typeof value === 'number' && (value | 0) === value
}

function isBoolean(value: Value): boolean {
  return value === TRUE || value === FALSE
}
