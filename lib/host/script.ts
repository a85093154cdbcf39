// Source that is compiled once and run many times.

import { failure, guarded, misuse } from '../base/errors.js'
import type { Program } from '../compiler/program.js'
import { enterLast } from '../runtime/calls.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import type { Job } from '../scheduler/run.js'
import type { Value } from '../values/value.js'
import { fromNamedJS } from './conversion/from-js.js'
import { Evaluator, type Bindings, type RunOptions } from './evaluator.js'
import { checkBindings } from './misuse.js'

/** What {@link Gab.compile} can be given. */
export interface CompileOptions {
  /** The names whose values come with each run. */
  params?: readonly string[]
  /** What errors call the source. `<eval>` by default. */
  name?: string
}

/**
 * Compiled source, from {@link Gab.compile}. Each run takes an object with a value for every param.
 *
 * @example
 * const rule = gab.compile('order.total > 100', { params: ['order'] })
 * rule.eval({ order: { total: 120 } })
 */
export class Script extends Evaluator<Bindings | void, RunOptions> {
  /** @internal */
  readonly interpreter: Interpreter
  readonly #program: Program
  readonly #params: readonly string[]

  /** @internal */
  constructor(interpreter: Interpreter, program: Program, params: readonly string[]) {
    super()
    this.interpreter = interpreter
    this.#program = program
    this.#params = params
  }

  /** @internal */
  protected job<Out>(bindings: Bindings | void, options: RunOptions | undefined, finish: Job<Out>['finish']): Job<Out> {
    if (options && 'bindings' in options) throw misuse('a script takes its bindings as the first argument')
    const given = checkBindings(bindings ?? {})
    if (this.#params.length === 0 && ('limits' in given || 'signal' in given))
      throw misuse('a script takes its options as the second argument: eval({}, options)')
    const frame = this.#program.open(guarded(() => this.#argumentsFrom(given)))
    return { start: () => enterLast(frame), finish, span: this.#program.span }
  }

  #argumentsFrom(bindings: Record<string, unknown>): Value[] {
    return this.#params.map((name) => {
      if (Object.hasOwn(bindings, name)) return fromNamedJS(bindings[name], name)
      throw failure('unbound', `the script's param ${name} was not given`, 'pass null for nil:')
    })
  }
}
