// Runs that share their top-level names.

import type { Interpreter } from '../scheduler/interpreter.js'
import type { Job } from '../scheduler/run.js'
import { Evaluator, type SourceOptions } from './evaluator.js'
import type { Namespace } from './namespace.js'

/**
 * Runs source as a REPL does; from {@link Gab.session}. When a run ends, the names that it assigned at its top level,
 * and the `bindings` that it was given, stay bound for later runs. A run that fails keeps what it had assigned until then.
 */
export class Session extends Evaluator<string, SourceOptions> {
  /** @internal */
  readonly interpreter: Interpreter
  readonly #namespace: Namespace

  /** @internal */
  constructor(interpreter: Interpreter, namespace: Namespace) {
    super()
    this.interpreter = interpreter
    this.#namespace = namespace
  }

  /** Every name that is bound in this session, globals and builtin names included. */
  names(): string[] {
    return [...new Set(this.#namespace.keys())]
  }

  /** @internal */
  protected job<Out>(source: string, options: SourceOptions | undefined, finish: Job<Out>['finish']): Job<Out> {
    return this.#namespace.job(source, options, finish)
  }
}
