// Names that are bound before a program starts: the builtin ones, then the globals, then a session's own.

import { guarded } from '../base/errors.js'
import { forFree } from '../base/meter.js'
import { checkBindings, sourceOf } from '../base/misuse.js'
import type { Program } from '../compiler/program.js'
import { fromNamedJS } from '../interop/convert.js'
import { withKeys } from '../interop/instance-keys.js'
import { compileFor } from '../modules/compile.js'
import type { Environment } from '../resolver/scope.js'
import type { Frame } from '../runtime/blocks.js'
import { enterLast } from '../runtime/calls.js'
import type { Definitions } from '../runtime/definitions.js'
import { withDefinitions, type Result } from '../runtime/machine.js'
import { HostData } from '../scheduler/census.js'
import { Keeper } from '../scheduler/memory.js'
import type { Job } from '../scheduler/run.js'
import { currentRun } from '../scheduler/thread.js'
import type { Value } from '../values/value.js'
import type { Bindings, SourceOptions } from './evaluator.js'

export class Namespace implements Environment {
  readonly own = new Map<string, Value>()
  /** The frames of the runs under way, whose names will be bound here. */
  private readonly frames = new Set<Frame>()
  private readonly keeper = new Keeper(() => this.held)
  private savedHostData: HostData | undefined = undefined

  constructor(
    private readonly outer: Environment,
    private readonly definitions: Definitions,
  ) {}

  /** For the globals, which the memory limit does not count. */
  get hostData(): HostData {
    return (this.savedHostData ??= new HostData([...this.own.values()]))
  }

  /** For a session, whose names it does count. */
  private get held(): unknown[] {
    return [[...this.own.keys()], [...this.own.values()], ...this.frames]
  }

  get(name: string): Value | undefined {
    return this.own.get(name) ?? this.outer.get(name)
  }

  *keys(): Iterable<string> {
    yield* this.own.keys()
    yield* this.outer.keys()
  }

  /** All are converted before any is bound, so a bad one binds nothing. */
  bindAll(bindings: Bindings | undefined): this {
    if (bindings === undefined) return this
    return this.bindEach(() =>
      Object.entries(checkBindings(bindings)).map(([name, data]) => [name, fromNamedJS(data, name)]),
    )
  }

  /** For when a class has been given a key. */
  boxInstancesAgain(): void {
    this.bindEach(() => forFree(() => Array.from(this.own, ([name, value]) => [name, withKeys(value)])))
  }

  private bindEach(convert: () => [name: string, value: Value][]): this {
    for (const [name, value] of guarded(() => withDefinitions(this.definitions, convert))) this.own.set(name, value)
    this.savedHostData = undefined
    return this
  }

  /** Compiles `text` and runs it here. What it assigns at its top level is bound here afterwards, even if it then fails. */
  job<Out>(text: string, options: SourceOptions | undefined, finish: Job<Out>['finish']): Job<Out> {
    const source = sourceOf(text, options?.name)
    this.bindAll(options?.bindings)
    let program: Program | undefined
    let frame: Frame
    return {
      span: { source, start: 0, length: 1 },
      start: (): Result => {
        const { interpreter, limits } = currentRun()
        program = compileFor(interpreter, source, this, limits)
        this.frames.add((frame = program.open()))
        return enterLast(frame)
      },
      finish,
      keeper: this.keeper,
      onEnd: (): void => {
        this.frames.delete(frame)
        for (const [name, value] of program?.assignedIn(frame) ?? []) this.own.set(name, value)
      },
    }
  }
}

/** `outer`, with `params` ahead of its names. `onAsked` hears what the compiler's work depends on. */
export function withParams(
  outer: Environment,
  params: readonly string[],
  onAsked?: (name: string, isParam: boolean) => void,
): Environment {
  const names = new Set(params)
  return {
    get: (name) => outer.get(name),
    keys: () => [...names, ...outer.keys()],
    isParam(name) {
      onAsked?.(name, names.has(name))
      return names.has(name)
    },
  }
}
