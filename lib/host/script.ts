// Source that is compiled once and run many times.

import { readsOf } from '../checker/reads.js'
import { failure, misuse } from '../base/errors.js'
import { forFree } from '../base/meter.js'
import type { Program } from '../compiler/program.js'
import type { Frame } from '../runtime/blocks.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import type { Job } from '../scheduler/run.js'
import { internalized } from '../text/ropes.js'
import { Evaluator, startProgram, type Bindings, type RunOptions } from './evaluator.js'
import { checkBindings } from '../base/misuse.js'
import { ParamBinder } from '../projection/param-binder.js'

/** What {@link Gab.compile} can be given. */
export interface CompileOptions<Params = Bindings> {
  /** The names whose values come with each run. */
  params?: readonly ([keyof Params] extends [never] ? string : keyof Params & string)[]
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
export class Script<Params = Bindings> extends Evaluator<
  [keyof Params] extends [never] ? Bindings | void : Params,
  RunOptions
> {
  /** @internal */
  readonly interpreter: Interpreter
  readonly #binder: ParamBinder
  readonly #params: readonly string[]

  /** @internal */
  constructor(interpreter: Interpreter, program: Program, params: readonly string[]) {
    super()
    this.interpreter = interpreter
    this.#binder = new ParamBinder(program, interpreter.definitions)
    this.#params = params.map(internalized)
  }

  /** The paths of host data that it uses, such as `'order.customer.tier'`. */
  get reads(): readonly string[] {
    return forFree(() => readsOf(this.#binder.program.tree, this.interpreter.definitions).reads)
  }

  /** @internal */
  protected job<Out>(bindings: unknown, options: RunOptions | undefined, finish: Job<Out>['finish']): Job<Out> {
    if (options && 'bindings' in options) throw misuse('a script takes its bindings as the first argument')
    const frame = this.#open(bindings)
    return { start: () => startProgram(frame), finish, span: this.#binder.program.span }
  }

  #open(bindings: unknown): Frame {
    const given = checkBindings(bindings ?? {})
    if (this.#params.length === 0 && ('limits' in given || 'signal' in given))
      throw misuse('a script takes its options as the second argument: eval({}, options)')
    const params = this.#params
    for (let index = 0; index < params.length; index++)
      if (!Object.prototype.hasOwnProperty.call(given, params[index]))
        throw failure('unbound', `the script's param ${params[index]} was not given`, 'pass null for nil:')
    return this.#binder.open(given)
  }
}
