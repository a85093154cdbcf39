// Errors as JSON, and back: the failure of a step, and that of a whole run.

import { fieldOf, GabError } from '../../base/errors.js'
import type { PlacedError, StoredError } from './entries.js'

/** All that a script can learn of a host's error is among these. */
const FIELDS_OF_CAUSE = ['name', 'message', 'code', 'status']

export function storedError({ code, message, hints, cause }: GabError): StoredError {
  const fields = FIELDS_OF_CAUSE.map((name) => [name, fieldOf(cause, name)] as const)
  // JSON would turn `NaN` into `null`.
  const kept = fields.filter(([, value]) => typeof value === 'string' || Number.isFinite(value))
  return {
    code,
    message,
    ...(hints.length > 0 && { hints }),
    ...(kept.length > 0 && { cause: Object.fromEntries(kept) as StoredError['cause'] }),
  }
}

export function placedError(error: GabError): PlacedError {
  const { location, trace, omittedFrames } = error
  return { ...storedError(error), location, trace, omittedFrames, text: error.format() }
}

export function restoredError({ code, message, hints, cause }: StoredError): GabError {
  const restoredCause = cause && Object.assign(new Error(), { name: undefined }, cause)
  return new GabError(code, message, { ...(hints && { hints }), ...(cause && { cause: restoredCause }) })
}

export function restoredPlacedError(stored: PlacedError): GabError {
  const { location, trace, omittedFrames, text } = stored
  const error = Object.assign(restoredError(stored), { location, trace, omittedFrames })
  return Object.defineProperty(error, 'format', { value: () => text })
}
