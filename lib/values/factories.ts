// A block or box that a builtin makes holds JavaScript functions, which cannot be copied to another thread. So it keeps
// the FactoryCall that made it: which function was called, and with what values. The other thread makes its own by the
// same call.

import type { Value } from './value.js'

type Factory<Parts extends Value[] = never> = (...parts: Parts) => Value

export type FactoryCall = readonly [factory: Factory, ...parts: Value[]]

/** Every thread loads the same code, so a factory has the same position here in each. */
export const factories: Factory[] = []

/** Registers a function that a FactoryCall may name. Call it only while a module loads. */
export function registerFactory<Parts extends Value[], Made extends Value>(
  make: (...parts: Parts) => Made,
): (...parts: Parts) => Made {
  factories.push(make)
  return make
}
