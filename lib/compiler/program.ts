// A whole source, as closures.

import type { Span } from '../base/source.js'
import type { Tree, Variable } from '../resolver/tree.js'
import { Closure, type Frame, type Home, type Unit } from '../runtime/blocks.js'
import { NOTHING } from '../runtime/machine.js'
import { Message } from '../values/message.js'
import type { Value } from '../values/value.js'
import { makeCode } from './blocks.js'
import { Layout } from './layout.js'
import { sequence } from './statements.js'
import { Compiler } from './visitor.js'

/** Fills a top-level slot until it is assigned. No script can read it. */
const UNASSIGNED = new Message('unassigned')

export class Program {
  readonly span: Span
  readonly unit: Unit
  /** The params that it reads. Their values go in a frame from `FIRST_LOCAL_SLOT` on. */
  readonly params: readonly Variable[]
  private readonly layout = new Layout(undefined)
  private readonly blankFrame: Frame

  constructor(
    readonly tree: Tree,
    home: Home,
    onProgress: () => void,
  ) {
    this.span = { source: tree.source, start: 0, length: 1 }
    this.params = [...tree.outside.values()].filter(({ origin }) => origin === 'param')
    const parameters = { slots: this.params.map((param) => this.layout.declare(param)), rest: undefined }
    const unit: Unit = (this.unit = { source: tree.source, outside: tree.outside, codes: [] })
    // The last send of a program is not made a tail call, so that it shows in traces.
    const body = sequence(new Compiler(home, unit, this.layout, onProgress).all(tree.body, false))
    const code = makeCode(
      { parameters, body, span: this.span, home, unit, knowsItself: false, isProgram: true },
      this.layout,
    )
    this.blankFrame = [new Closure(code, NOTHING), ...code.blankFrame.slice(1).fill(UNASSIGNED)]
  }

  /** A frame for one run. */
  open(): Frame {
    return this.blankFrame.slice() as Frame
  }

  /** The top-level names that a run has assigned in `frame`. */
  *assignedIn(frame: Frame): Iterable<[name: string, value: Value]> {
    for (const [name, variable] of this.tree.assigned) {
      const value = frame[this.layout.slotOf(variable) as number]
      if (value !== UNASSIGNED) yield [name, value]
    }
  }
}
