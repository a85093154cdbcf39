// A whole source, compiled. It is a block like any other, whose parameters are the host's params.

import type { Span } from '../base/source.js'
import type { RunTimeChecks, Tree, Variable } from '../resolver/tree.js'
import { Closure, openFrame, type Frame, type Realm, type CompilationUnit } from '../runtime/blocks.js'
import { NOTHING } from '../runtime/machine.js'
import { Message } from '../values/message.js'
import type { Value } from '../values/value.js'
import { makePrototype } from './blocks.js'
import { FrameSlots } from './frame-slots.js'
import type { Observer } from './observer.js'
import { sequence } from './statements.js'
import { Compiler } from './visitor.js'

/** Fills a top-level slot until it is assigned. No script can read it. */
const UNASSIGNED = new Message('unassigned')

export class Program {
  readonly span: Span
  readonly unit: CompilationUnit
  /** The params that it reads. Their values go in a frame from `FIRST_LOCAL_SLOT` on. */
  readonly params: readonly Variable[]
  private readonly slots = new FrameSlots(undefined)
  private readonly blankFrame: Frame

  constructor(
    readonly tree: Tree,
    realm: Realm,
    onProgress: () => void,
    checks?: RunTimeChecks,
    observer?: Observer,
  ) {
    this.span = { source: tree.source, start: 0, length: 1 }
    this.params = [...tree.outside.values()].filter(({ origin }) => origin === 'param')
    const parameters = { slots: this.params.map((param) => this.slots.declare(param)), rest: undefined }
    const unit: CompilationUnit = (this.unit = { source: tree.source, outside: tree.outside, protos: [], nodeCount: 0 })
    // The last send of a program is not made a tail call, so that it shows in traces.
    const body = sequence(new Compiler(realm, unit, this.slots, onProgress, checks, observer).all(tree.body, false))
    const proto = makePrototype(
      { parameters, body, span: this.span, realm, unit, knowsItself: false, isProgram: true },
      this.slots,
    )
    this.blankFrame = [new Closure(proto, NOTHING), ...proto.blankFrame.slice(1).fill(UNASSIGNED)]
  }

  /** A frame for one run. */
  open(): Frame {
    const { blankFrame } = this
    // `openFrame` is quicker, but does not mark the slots, which matters only if there are names to assign.
    return this.tree.assigned.size === 0 ? openFrame(blankFrame[0], UNASSIGNED) : (blankFrame.slice() as Frame)
  }

  /** The top-level names that a run has assigned in `frame`. */
  *assignedIn(frame: Frame): Iterable<[name: string, value: Value]> {
    for (const [name, variable] of this.tree.assigned) {
      const value = frame[this.slots.slotOf(variable) as number]
      if (value !== UNASSIGNED) yield [name, value]
    }
  }
}
