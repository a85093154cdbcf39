// The four ways to run Gab code, which an interpreter, a script and a session have in common.

import { misuse } from '../base/errors.js'
import { meter } from '../base/meter.js'
import { checkOptions } from '../base/misuse.js'
import type { Work } from '../base/work.js'
import { toJS, writingJS } from '../interop/convert.js'
import { refuseThenable } from '../interop/exporter.js'
import { FIRST_LOCAL_SLOT, type Frame } from '../runtime/blocks.js'
import { enterLast } from '../runtime/calls.js'
import type { Result } from '../runtime/machine.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import type { Limits, Usage } from '../scheduler/limits.js'
import { SlowAnswer, type Job } from '../scheduler/run.js'
import { currentRun } from '../scheduler/thread.js'
import { FALSE, NIL, TRUE } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import type { Value } from '../values/value.js'

/** Names for a script to use, and their values: Gab values or plain JavaScript. */
export type Bindings = object

/** What every run can be given. */
export interface RunOptions {
  /** Limits for this run. Those not named stay as the interpreter has them. */
  limits?: Limits
  /** Fails the run with `aborted`, even while it waits. */
  signal?: AbortSignal
  /** Hears what the run has used, when it ends, however it went. */
  onUsage?: (usage: Usage) => void
}

/** What a run of source text can be given. */
export interface SourceOptions extends RunOptions {
  /** Names for the source to use, with their values. */
  bindings?: Bindings
  /** What errors call the source. `<eval>` by default. */
  name?: string
}

const OPTION_NAMES = ['bindings', 'limits', 'signal', 'name', 'onUsage']

/** The four ways to run Gab code. A failure is a {@link GabError}: thrown by the sync two, a rejection of the async two. */
export abstract class Evaluator<Input, Options extends RunOptions> {
  /** @internal */
  abstract readonly interpreter: Interpreter

  /** Runs, and answers the first value as plain JavaScript. Fails with `needs-async` if it has to wait for the event loop. */
  eval<Plain = unknown>(input: Input, options?: Options): Plain {
    return this.interpreter.runSync(this.job(input, checked(options), firstAsJS), options) as Plain
  }

  /** Runs, and answers all the values as Gab values. Fails with `needs-async` if it has to wait for the event loop. */
  run(input: Input, options?: Options): Value[] {
    return this.interpreter.runSync(this.job(input, checked(options), allValues), options)
  }

  /** As {@link eval}, but it can wait for promises, timers and sockets, and lets the event loop turn while it is busy. */
  async evalAsync<Plain = unknown>(input: Input, options?: Options): Promise<Plain> {
    return this.interpreter.runAsync(this.job(input, checked(options), firstAsAwaitedJS), options) as Promise<Plain>
  }

  /** As {@link run}, but it can wait for promises, timers and sockets, and lets the event loop turn while it is busy. */
  async runAsync(input: Input, options?: Options): Promise<Value[]> {
    return this.interpreter.runAsync(this.job(input, checked(options), allValues), options)
  }

  /** @internal */
  protected abstract job<Out>(input: Input, options: Options | undefined, finish: Job<Out>['finish']): Job<Out>
}

function checked<Options extends RunOptions>(options: Options | undefined): Options | undefined {
  if (options === undefined) return options
  checkOptions(options, OPTION_NAMES, 'a run')
  if (options.signal && typeof options.signal.aborted !== 'boolean')
    throw misuse("signal must be an AbortSignal, such as a controller's signal")
  if (options.onUsage !== undefined && typeof options.onUsage !== 'function') throw misuse('onUsage must be a function')
  return options
}

function firstAsJS(values: readonly Value[]): unknown {
  const first = values.length > 0 ? values[0] : NIL
  return first === TRUE ? true : first === FALSE ? false : toJS(first)
}

function firstAsAwaitedJS(values: readonly Value[]): unknown {
  const [first = NIL] = values
  return first instanceof GabRecord ? new SlowAnswer(awaitable(first)) : toJS(first)
}

function* awaitable(record: GabRecord): Work<unknown> {
  const [plain] = yield* writingJS([record])
  return refuseThenable(record, plain)
}

/** @internal Runs a program's frame, which has the host's data for its params. */
export function startProgram(frame: Frame): Result {
  if (meter.memory) currentRun().budget.memory?.exempt(frame.slice(FIRST_LOCAL_SLOT))
  return enterLast(frame)
}

/** @internal */
export function allValues(values: readonly Value[]): Value[] {
  return values.slice()
}
