// The host's code that it has declared pure, and that a durable run may therefore call again on each replay.

import { misuse } from '../base/errors.js'
import { Checked } from '../values/parameters.js'

const declared = new WeakSet<object>()

/**
 * Declares that a host function has no effect, and always gives the same answer for the same arguments. A durable run
 * may call only such functions, besides its steps. It answers `code` itself.
 *
 * `code` may also be what {@link takes} answers; a class, for the members that {@link Gab.expose} names; or the `load`
 * of {@link Gab.addLibraryModule}, for all that it defines.
 */
export function pure<Code extends object>(code: Code): Code {
  const body: unknown = code instanceof Checked ? code.body : code
  if (typeof body !== 'function') throw misuse('pure takes a function, a class, or what takes answers')
  const { prototype } = body as { prototype: unknown }
  declared.add(body)
  if (typeof prototype === 'object' && prototype !== null) declared.add(prototype)
  return code
}

/** @internal */
export function isDeclaredPure(hostCode: object): boolean {
  return declared.has(hostCode)
}
