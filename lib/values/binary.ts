// Binaries: bytes that never change.

import { allocateText, scan } from '../base/meter.js'
import { mix, SEED } from './hashing.js'
import { GabObject } from './value.js'

/** A Gab binary. Make one by passing a `Uint8Array` to {@link fromJS}. */
export class Binary extends GabObject {
  /** @internal Shared with slices of this binary, so never written to and never handed out. */
  readonly bytes: Uint8Array
  #hash: number | undefined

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
  equals(other: unknown): boolean {
    if (!(other instanceof Binary) || other.size !== this.size) return false
    scan(this.size)
    return this.bytes.every((byte, index) => byte === other.bytes[index])
  }

  /** @internal */
  hashCode(): number {
    if (this.#hash === undefined) scan(this.size)
    return (this.#hash ??= this.bytes.reduce(mix, SEED))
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
