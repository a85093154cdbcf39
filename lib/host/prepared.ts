// A program, with the way to convert the data that it reads.

import { definitionsIn } from '../analysis/definitions.js'
import { demandsOf, type Demand } from '../analysis/demand.js'
import { asGabError } from '../base/errors.js'
import { forFree } from '../base/meter.js'
import type { Program } from '../compiler/program.js'
import { FIRST_LOCAL_SLOT, type Frame } from '../runtime/blocks.js'
import { enterLast } from '../runtime/calls.js'
import type { Definitions } from '../runtime/dispatch.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import { NEEDS_RUN, NOT_NOW, rehearse } from '../scheduler/rehearsal.js'
import type { Job } from '../scheduler/run.js'
import { internalized } from '../text/ropes.js'
import type { Value } from '../values/value.js'
import { Conversion, Plan } from './conversion/excerpts.js'

export class Prepared {
  private plans: readonly Plan[] = []
  /** The version of the definitions that the plans were made for. */
  private version = -1
  private isAlwaysWhole = false
  private needsRun = false
  private readonly definitions: Definitions

  constructor(
    readonly program: Program,
    private readonly interpreter: Interpreter,
  ) {
    this.definitions = interpreter.definitions
  }

  /** A frame for one run. */
  open(bindings: Record<string, unknown>): Frame {
    const { params } = this.program
    const frame = this.program.open()
    if (params.length > 0 && this.version !== this.definitions.version && !this.isAlwaysWhole)
      forFree(() => this.plan())
    const call = new Conversion()
    try {
      for (let index = 0; index < params.length; index++)
        frame[FIRST_LOCAL_SLOT + index] = this.plans[index].convert(bindings[this.plans[index].path], call)
    } catch (thrown) {
      throw asGabError(thrown)
    }
    return frame
  }

  /** A sync run, with the interpreter's own limits. */
  complete<Out>(frame: Frame, finish: (values: readonly Value[]) => Out): Out {
    if (!this.needsRun) {
      // A program that assigns might overwrite a param.
      const answer = rehearse(
        this.interpreter,
        this.program.tree.assigned.size > 0 ? (frame.slice() as Frame) : frame,
        finish,
      )
      if (answer !== NEEDS_RUN && answer !== NOT_NOW) return answer
      this.needsRun = answer === NEEDS_RUN
    }
    return this.interpreter.runSync(this.job(frame, finish))
  }

  job<Out>(frame: Frame, finish: Job<Out>['finish']): Job<Out> {
    return { start: () => enterLast(frame), finish, span: this.program.span }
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
      return new Plan(demand, internalized(param.name))
    })
  }
}
