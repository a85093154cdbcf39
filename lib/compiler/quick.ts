// The commonest small builtins, for the values that they are most often given. They hold while nothing has been defined
// for their message, and must agree with the builtins themselves. Each answers `undefined` to have its message sent.

import { found, type Answer } from '../runtime/machine.js'
import { SHORT_KEY } from '../values/hashing.js'
import { bool, FALSE, isTruthy, Message, TRUE } from '../values/message.js'
import { GabRecord } from '../values/record.js'
import type { Value } from '../values/value.js'

/** `index` is a position in `SHORT_CUTS.bare`. */
// prettier-ignore
export function quickBare(index: number, self: Value): Value | undefined {
  switch (index) {
    case 0: return self instanceof GabRecord ? self.size : undefined
    case 1: return self === TRUE ? FALSE : self === FALSE ? TRUE : undefined
    case 2: return typeof self === 'number' ? Math.floor(self) : undefined
    case 3: return typeof self === 'number' ? Math.abs(self) : undefined
    default: return self instanceof GabRecord ? bool(self.size === 0) : undefined
  }
}

/** `index` is a position in `SHORT_CUTS.withOne`. */
// prettier-ignore
export function quickWith(index: number, self: Value, a: Value): Answer | undefined {
  switch (index) {
    case 0: return isLookup(self, a) ? self.get(a) : undefined
    case 1: return isLookup(self, a) ? found(self.get(a)) : undefined
    case 2: return isLookup(self, a) ? bool(self.get(a) !== undefined) : undefined
    case 3: return isScalar(self) ? bool(self === a) : undefined
    case 4: return isBoolean(self) && isBoolean(a) ? bool(self === TRUE && a === TRUE) : undefined
    case 5: return isBoolean(self) && isBoolean(a) ? bool(self === TRUE || a === TRUE) : undefined
    case 6: return isScalar(self) ? (isTruthy(self) ? a : self) : undefined
    default: return isScalar(self) ? (isTruthy(self) ? self : a) : undefined
  }
}

/** Such a key costs nothing to look for. */
function isLookup(self: Value, key: Value): self is GabRecord {
  return self instanceof GabRecord && isScalar(key)
}

function isScalar(value: Value): boolean {
  return typeof value === 'string' ? value.length <= SHORT_KEY : typeof value === 'number' || value instanceof Message
}

function isBoolean(value: Value): boolean {
  return value === TRUE || value === FALSE
}
