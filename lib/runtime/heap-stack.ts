// A fiber's own stack: the continuations that it has saved, as a linked list on the heap. While the fiber runs, its
// newest calls are on the JS stack, and they move here when it suspends.

import { GabError, type TracedSend } from '../base/errors.js'
import { allocate } from '../base/meter.js'
import { ClosureReturn, Return } from './calls.js'
import { machine } from './machine.js'
import type { Continuation } from './continuation.js'
import { Recovery } from './recovery.js'

/** A frame that holds more bytes than this counts as more than one, so that the default depth fits in a 512 MB heap. */
const BYTES_PER_FRAME = 340
const BYTES_ALWAYS_ALLOWED = 4_000_000

const TAIL_CALL_ADVICE =
  "a loop takes no frames if it recurses last: as a block's last send, in a branch of if:, or in its last then: or else: branch"

export class HeapStack {
  /** The closure calls under way. */
  depth = 0
  private top: Continuation | undefined = undefined
  bytes = 0
  private bytesPaidFor = 0

  /** What its continuations keep alive, for the memory limit. */
  get held(): unknown[] {
    const held: unknown[] = []
    for (let continuation = this.top; continuation !== undefined; continuation = continuation.next)
      continuation.listHeld(held)
    return held
  }

  /** Takes over what a suspension has just saved. */
  absorb(maxDepth: number): void {
    const { innermost, outermost } = machine
    if (outermost === undefined) return
    for (let continuation = innermost; continuation !== undefined; continuation = continuation.next) {
      this.bytes += continuation.size
      if (continuation instanceof ClosureReturn) this.depth++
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

  pop(): Continuation | undefined {
    const continuation = this.top
    if (continuation === undefined) return undefined
    this.top = continuation.next
    this.bytes -= continuation.size
    if (continuation instanceof ClosureReturn) this.depth--
    return continuation
  }

  /**
   * A builtin in tail position that ends in a tail call is over. Its Return is dropped, or a loop would pile them up.
   */
  dropTailReturns(): void {
    while (this.top instanceof Return && this.top.site.isTail) this.pop()
  }

  /** Adds the sends under way to `sends`, innermost first. */
  traceInto(sends: TracedSend[], most = Infinity): TracedSend[] {
    for (
      let continuation = this.top;
      continuation !== undefined && sends.length < most;
      continuation = continuation.next
    ) {
      if (continuation instanceof Return) continuation.site.traceInto(sends)
    }
    return sends
  }

  /** The innermost `try` or `retry` that is under way. */
  get recovery(): Recovery | undefined {
    let continuation = this.top
    while (continuation !== undefined && !(continuation instanceof Recovery)) continuation = continuation.next
    return continuation
  }

  /** Drops the continuations down to and with `last`, or all of them. */
  abandon(last?: Continuation): void {
    for (let continuation = this.pop(); continuation !== last; continuation = this.pop()) continuation?.abandon()
  }
}
