// A program, with the way to convert the data that it reads.

import { asGabError } from '../base/errors.js'
import { forFree } from '../base/meter.js'
import type { Program } from '../compiler/program.js'
import { FIRST_LOCAL_SLOT, type Frame } from '../runtime/blocks.js'
import type { Definitions } from '../runtime/definitions.js'
import { machine } from '../runtime/machine.js'
import { internalized } from '../text/ropes.js'
import { accessPathsOf, type AccessPaths } from './access-paths.js'
import { Conversion } from './conversion.js'
import { definitionsIn } from './own-definitions.js'
import { Projection } from './projection.js'

interface Plan {
  /** One for each param. */
  readonly projections: readonly Projection[]
  /** The version of the definitions that they hold for, unless they hold for all. */
  readonly version: number | undefined
  /** Whether they still hold, though the version may have changed. */
  readonly isCurrent: () => boolean
}

export class ParamBinder {
  private plan: Plan | undefined = undefined

  constructor(
    readonly program: Program,
    private readonly definitions: Definitions,
  ) {}

  /** A frame for one run, with its params converted. */
  open(bindings: Record<string, unknown>): Frame {
    const frame = this.program.open()
    if (this.program.params.length === 0) return frame
    const { version } = this.definitions
    // This is `withDefinitions`, written out because a closure would show in the time of a small rule.
    const outer = machine.definitions
    machine.definitions = this.definitions
    try {
      if (this.plan === undefined || (this.plan.version ?? version) !== version) this.plan = this.makePlan()
      const { projections, isCurrent } = this.plan
      const conversion = new Conversion(isCurrent)
      for (let index = 0; index < projections.length; index++)
        frame[FIRST_LOCAL_SLOT + index] = projections[index].convert(bindings[projections[index].path], conversion)
    } catch (thrown) {
      throw asGabError(thrown)
    } finally {
      machine.definitions = outer
    }
    return frame
  }

  private makePlan(): Plan {
    const { program, definitions } = this
    return forFree(() => {
      const own = definitionsIn(program.tree)
      const { roots, reliedOn } = accessPathsOf(program.tree, definitions, own)
      // A source that defines messages may change what any of its sends means.
      const mayDefine = own.isOpen || own.places.size > 0
      const projections = program.params.map((param) => {
        const paths = roots.get(param) as AccessPaths
        paths.isWhole ||= mayDefine
        return new Projection(paths, internalized(param.name))
      })
      const versions = Array.from(reliedOn, (selector) => [selector, selector.version] as const)
      const isCurrent = (): boolean => versions.every(([selector, version]) => selector.version === version)
      return { projections, version: mayDefine ? undefined : definitions.version, isCurrent }
    })
  }
}
