// Binaries: bytes that never change.

import { remembered } from '../base/memo.js'
import { allocateText, scan, spend } from '../base/meter.js'
import { hashes, mix, SEED, SHORT_KEY } from './hashing.js'
import { GabObject } from './value.js'

/** A Gab binary. Make one by passing a `Uint8Array` to {@link fromJS}. */
export class Binary extends GabObject {
  /** @internal Shared with slices of this binary, so never written to and never handed out. */
  readonly bytes: Uint8Array

  /** @internal */
  constructor(bytes: Uint8Array) {
    super()
    this.bytes = bytes
  }

  /** Always `'binary'`. */
  get kind(): 'binary' {
    return 'binary'
  }

  /** The number of bytes. */
  get size(): number {
    return this.bytes.length
  }

  /** A copy of the bytes. */
  toBytes(): Uint8Array {
    return joinBytes([this.bytes])
  }

  /** @internal */
  override equals(other: unknown): boolean {
    if (!(other instanceof Binary) || other.size !== this.size) return false
    scan(this.size)
    for (let index = 0; index < this.size; index++) if (this.bytes[index] !== other.bytes[index]) return false
    return true
  }

  /** @internal */
  hashCode(): number {
    if (this.size <= SHORT_KEY) return this.bytes.reduce(mix, SEED)
    const known = remembered(hashes)
    if (!known.has(this)) {
      spend(this.size >> 3)
      known.set(this, this.bytes.reduce(mix, SEED))
    }
    return known.get(this) as number
  }
}

/** @internal Always a copy. */
export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const size = parts.reduce((sum, part) => sum + part.length, 0)
  allocateText(size)
  const joined = new Uint8Array(size)
  let offset = 0
  for (const part of parts) {
    joined.set(part, offset)
    offset += part.length
  }
  return joined
}
