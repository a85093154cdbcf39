// The commonest small builtins, for the values that they are most often given. They hold while nothing has been defined
// for their message, and must agree with the builtins themselves. Each answers `undefined` to have its message sent.

import { found, type Answer, type Result } from '../runtime/machine.js'
import type { SHORT_CUTS } from '../runtime/short-cuts.js'
import { SHORT_KEY } from '../values/hashing.js'
import { bool, FALSE, intern, isTruthy, Message, TRUE } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import type { Value } from '../values/value.js'

export type QuickBare = (self: Value) => Value | undefined
export type QuickWithOne = (self: Value, a: Value) => Answer | undefined

const EQUALS = intern('==')

const BARE: Record<(typeof SHORT_CUTS.bare)[number], QuickBare> = {
  len: (self) => (self instanceof GabRecord ? self.size : undefined),
  '!': (self) => (self === TRUE ? FALSE : self === FALSE ? TRUE : undefined),
  floor: (self) => (typeof self === 'number' ? Math.floor(self) : undefined),
  abs: (self) => (typeof self === 'number' ? Math.abs(self) : undefined),
  'is\\empty': (self) => (self instanceof GabRecord ? bool(self.size === 0) : undefined),
}

const WITH_ONE: Record<(typeof SHORT_CUTS.withOne)[number], QuickWithOne> = {
  '': (self, key) => (isLookup(self, key) ? self.get(key) : undefined),
  at: (self, key) => (isLookup(self, key) ? found(self.get(key)) : undefined),
  has: (self, key) => (isLookup(self, key) ? bool(self.get(key) !== undefined) : undefined),
  '==': (self, other) =>
    isScalar(self) || (isScalar(other) && lacks(self, EQUALS)) ? bool(self === other) : undefined,
  '&': (self, other) => (isBoolean(self) && isBoolean(other) ? (self === TRUE ? other : self) : undefined),
  '|': (self, other) => (isBoolean(self) && isBoolean(other) ? (self === TRUE ? self : other) : undefined),
  and: (self, other) => (isScalar(self) ? (isTruthy(self) ? other : self) : undefined),
  or: (self, other) => (isScalar(self) ? (isTruthy(self) ? self : other) : undefined),
}

export const QUICK_BARE: ReadonlyMap<string, QuickBare> = new Map(Object.entries(BARE))
export const QUICK_WITH_ONE: ReadonlyMap<string, QuickWithOne> = new Map(Object.entries(WITH_ONE))

/** Such a key costs nothing to look for. */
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

function isBoolean(value: Value): boolean {
  return value === TRUE || value === FALSE
}
