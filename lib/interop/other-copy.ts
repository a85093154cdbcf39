// One process can hold two copies of this package: two versions, or the ES module beside the CommonJS one. To one copy,
// the other's values are unknown objects, so its `err(…)` or `false:` would count as true. They are refused instead.

import { failure, type GabError } from '../base/errors.js'
import { Checked } from '../values/parameters.js'
import { BoxType, Type } from '../values/types.js'
import { GabObject } from '../values/value.js'
import { Tuple } from './results.js'

export function otherCopyError(what: string): GabError {
  return failure(
    'type-mismatch',
    `two copies of gab-lang are loaded, and ${what} comes from the other one`,
    'load one copy: `npm ls gab-lang` shows two versions, and a bundle may hold one for import and one for require',
  )
}

/** Throws if `thing` is a value or a tuple of another copy. */
export function refuseOtherCopy(thing: unknown): void {
  if (typeof thing !== 'object' || thing === null || thing instanceof GabObject || thing instanceof Tuple) return
  const items: unknown = Object.getOwnPropertyDescriptor(thing, 'items')?.value
  const isTuple =
    Array.isArray(items) && (tagOf(thing) === 'Gab' || (classOf(thing) === 'Tuple' && isOtherValue(items[0])))
  if (isTuple || isOtherValue(thing)) throw otherCopyError('this value')
}

/** Throws if `thing` is a type, a value, or what `takes` answers, of another copy. */
export function refuseOtherDefinition(thing: unknown): void {
  refuseOtherCopy(thing)
  const isOwn = [Type, BoxType, Checked, Tuple].some((each) => thing instanceof each)
  if (!isOwn && tagOf(thing) === 'Gab') throw otherCopyError('this definition')
}

/** Every release since 0.2.0 tags its classes: see unproxied.ts. Those of 0.1.0 are known by their names. */
function isOtherValue(thing: unknown): boolean {
  if (typeof thing !== 'object' || thing === null || thing instanceof GabObject) return false
  return tagOf(thing) === 'GabValue' || classOf(thing) === 'GabObject'
}

/** It tells more than `instanceof`, which fails for objects from an iframe or a test runner's sandbox. */
export function tagOf(thing: unknown): unknown {
  return (thing as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag]
}

/** The name of the base class of `thing`. */
function classOf(thing: object): unknown {
  let maker: unknown = (Object.getPrototypeOf(thing) as object | null)?.constructor
  while (typeof maker === 'function' && Object.getPrototypeOf(maker) !== Function.prototype)
    maker = Object.getPrototypeOf(maker)
  return typeof maker === 'function' ? maker.name : undefined
}
