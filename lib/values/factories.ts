// A block or box that a builtin makes holds JavaScript functions, which cannot go to another thread. So it keeps a
// blueprint: which function made it, and of what values. The other thread calls its own copy of that function.

import type { Value } from './value.js'

type Factory<Parts extends Value[] = never> = (...parts: Parts) => Value

export type FactoryCall = readonly [maker: Factory, ...parts: Value[]]

/** Every thread loads the same code, so a maker has the same place here in each. */
export const factories: Factory[] = []

/** Declares a function that blueprints may name. Call it only while a module loads. */
export function maker<Parts extends Value[], Made extends Value>(
  make: (...parts: Parts) => Made,
): (...parts: Parts) => Made {
  factories.push(make)
  return make
}
