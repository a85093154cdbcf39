// Runs a source once, and tells what each of its sends answered.

import { GabError } from '../base/errors.js'
import { forFree } from '../base/meter.js'
import { checkBindings, sourceOf } from '../base/misuse.js'
import { Evaluator, startProgram, type SourceOptions } from '../host/evaluator.js'
import { interpreterOf, type Gab } from '../host/gab.js'
import { withParams } from '../host/namespace.js'
import { compileFor } from '../modules/compile.js'
import { moduleTable } from '../modules/table.js'
import { ParamBinder } from '../projection/param-binder.js'
import type { Result } from '../runtime/machine.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import type { Job } from '../scheduler/run.js'
import { currentRun } from '../scheduler/thread.js'
import type { Value } from '../values/value.js'
import { diagramOf } from './diagram.js'
import { Recorder } from './recorder.js'
import type { LineAnswer, Step, Stretch } from './steps.js'

/** What {@link explain} answers. */
export interface Explanation<Plain = unknown> {
  /** What `evalAsync` would answer, unless the run has failed. */
  readonly value?: Plain
  /** What `runAsync` would answer, unless the run has failed. */
  readonly values?: readonly Value[]
  /** Set if the run has failed. */
  readonly error?: GabError
  /** One for each send in the source that ran. A send comes after those in its receiver and its arguments. */
  readonly steps: readonly Step[]
  /** What each line came to, for an editor to show beside it. */
  readonly lines: readonly LineAnswer[]
  /** The block literals that were never called, such as the branches that were not taken. */
  readonly skipped: readonly Stretch[]
  /** The source, with each answer under its send. */
  format(): string
}

/**
 * Runs `source` once, as `gab.evalAsync` would, and tells what each of its sends answered.
 *
 * @example
 * const { value, steps } = await explain(gab, 'order.total > 100', { bindings: { order } })
 */
export function explain<Plain = unknown>(
  gab: Gab,
  source: string,
  options?: SourceOptions,
): Promise<Explanation<Plain>> {
  return explaining(gab, source, (evaluator) => evaluator.evalAsync<Plain>(source, options))
}

/** @internal `run` picks the way to run it. */
export async function explaining<Plain>(
  gab: Gab,
  source: string,
  run: (evaluator: Evaluator<string, SourceOptions>) => Promise<Plain>,
): Promise<Explanation<Plain>> {
  const { text } = sourceOf(source)
  const evaluator = new RecordingEvaluator(interpreterOf(gab))
  let outcome: Pick<Explanation<Plain>, 'value' | 'values' | 'error'>
  try {
    outcome = { value: await run(evaluator), values: evaluator.values }
  } catch (error) {
    if (!(error instanceof GabError)) throw error
    outcome = { error }
  }
  const { recorder } = evaluator
  const [steps, lines, skipped] = forFree(() => [recorder.steps, recorder.lines, recorder.skipped] as const)
  return { ...outcome, steps, lines, skipped, format: () => diagramOf(text, steps, outcome.error?.location) }
}

class RecordingEvaluator extends Evaluator<string, SourceOptions> {
  readonly recorder = new Recorder()
  values: readonly Value[] = []

  constructor(readonly interpreter: Interpreter) {
    super()
  }

  protected job<Out>(text: string, options: SourceOptions | undefined, finish: Job<Out>['finish']): Job<Out> {
    const { interpreter } = this
    const bindings = checkBindings(options?.bindings ?? {})
    const environment = withParams(interpreter.state(moduleTable).globals, Object.keys(bindings))
    const job: { -readonly [Key in keyof Job<Out>]: Job<Out>[Key] } = {
      // A worker would compile the source anew, with nothing to record its sends.
      staysOnThread: true,
      finish: (values) => finish((this.values = [...values])),
      start: (): Result => {
        const source = sourceOf(text, options?.name)
        const program = compileFor(interpreter, source, environment, currentRun().limits, this.recorder)
        job.span = program.span
        return startProgram(forFree(() => new ParamBinder(program, interpreter.definitions).open(bindings)))
      },
    }
    return job
  }
}
