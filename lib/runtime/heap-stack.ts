// The frames of a fiber that are not on the JS stack.

import { GabError, type TracedSend } from '../base/errors.js'
import { allocate } from '../base/meter.js'
import { ClosureReturn, Return } from './calls.js'
import { machine } from './machine.js'
import type { Pending } from './pending.js'

/** A frame heavier than this counts as more than one, so the default depth fits in a 512 MB heap. */
const BYTES_PER_FRAME = 340
const BYTES_ALWAYS_ALLOWED = 4_000_000

const TAIL_CALL_ADVICE =
  "a loop takes no frames if it recurses last: as a block's last send, or in its last then: or else: branch"

export class HeapStack {
  /** The closure calls under way. */
  depth = 0
  private top: Pending | undefined = undefined
  private bytes = 0
  private bytesPaidFor = 0

  /** Takes over what a suspension has just saved. */
  absorb(maxDepth: number): void {
    const { innermost, outermost } = machine
    if (outermost === undefined) return
    for (let pending = innermost; pending !== undefined; pending = pending.next) {
      this.bytes += pending.size
      if (pending instanceof ClosureReturn) this.depth++
    }
    outermost.next = this.top
    this.top = innermost
    machine.innermost = machine.outermost = undefined

    if (this.depth > maxDepth || this.bytes > BYTES_ALWAYS_ALLOWED + maxDepth * BYTES_PER_FRAME) {
      throw new GabError('limit', `recursion passed the depth limit of ${maxDepth} frames; ${TAIL_CALL_ADVICE}`)
    }
    if (this.bytes > this.bytesPaidFor && !machine.isPausing) {
      allocate(this.bytes - this.bytesPaidFor)
      this.bytesPaidFor = this.bytes
    }
  }

  pop(): Pending | undefined {
    const pending = this.top
    if (pending === undefined) return undefined
    this.top = pending.next
    this.bytes -= pending.size
    if (pending instanceof ClosureReturn) this.depth--
    return pending
  }

  /** A builtin in tail position that ends in a tail call is over, and must not leave its mark. */
  dropTailReturns(): void {
    while (this.top instanceof Return && this.top.site.isTail) this.pop()
  }

  /** Adds the sends under way to `sends`, innermost first. */
  traceInto(sends: TracedSend[], most = Infinity): TracedSend[] {
    for (let pending = this.top; pending !== undefined && sends.length < most; pending = pending.next) {
      if (pending instanceof Return) pending.site.traceInto(sends)
    }
    return sends
  }

  abandon(): void {
    for (let pending = this.pop(); pending !== undefined; pending = this.pop()) pending.abandon()
  }
}
