// A program, with the way to convert the data that it reads.

import { definitionsIn } from '../analysis/definitions.js'
import { demandsOf, type Demand } from '../analysis/demand.js'
import { asGabError } from '../base/errors.js'
import { forFree } from '../base/meter.js'
import type { Program } from '../compiler/program.js'
import { FIRST_LOCAL_SLOT, type Frame } from '../runtime/blocks.js'
import type { Definitions } from '../runtime/dispatch.js'
import { Plan } from './conversion/excerpts.js'

export class Prepared {
  private plans: readonly Plan[] = []
  /** The version of the definitions that the plans were made for. */
  private version = -1
  private isAlwaysWhole = false

  constructor(
    readonly program: Program,
    private readonly definitions: Definitions,
  ) {}

  /** A frame for one run. */
  open(bindings: Record<string, unknown>): Frame {
    const { params } = this.program
    const frame = this.program.open()
    if (params.length > 0 && this.version !== this.definitions.version && !this.isAlwaysWhole)
      forFree(() => this.plan())
    try {
      for (let index = 0; index < params.length; index++)
        frame[FIRST_LOCAL_SLOT + index] = this.plans[index].convert(bindings[params[index].name])
    } catch (thrown) {
      throw asGabError(thrown)
    }
    return frame
  }

  private plan(): void {
    const { program, definitions } = this
    const own = definitionsIn(program.tree)
    const demands = demandsOf(program.tree, definitions, own)
    // A source that defines messages may change what any of its sends means.
    const mayDefine = own.isOpen || own.places.size > 0
    this.isAlwaysWhole = mayDefine
    this.version = definitions.version
    this.plans = program.params.map((param) => {
      const demand = demands.get(param) as Demand
      demand.isWhole ||= mayDefine
      return new Plan(demand, param.name)
    })
  }
}
