// The interpreter as the host sees it.

import { misuse, type GabError, type TracedSend } from '../base/errors.js'
import { allocate, forFree, spend } from '../base/meter.js'
import { checkBindings, checkOptions, checkParams, checkSource, isArrayOf, sourceOf } from '../base/misuse.js'
import { once } from '../base/once.js'
import { levelOf, LEVELS, NEWEST_LEVEL, type StrictLevel } from '../base/strictness.js'
import { typeKeyOf } from '../builtins/define.js'
import { describedBy, type MessageDescription } from '../builtins/descriptions.js'
import { coreBuiltins } from '../builtins/index.js'
import { boundNames } from '../builtins/names.js'
import { guardedCopy } from '../builtins/strict.js'
import { analyse, type Analysis, type CheckInput } from '../checker/check.js'
import type { Problem } from '../checker/problems.js'
import type { Use } from '../checker/reads.js'
import { answeredBy } from '../hints/misses.js'
import { ownerOf } from '../interop/callback-owners.js'
import { callJob, fromJS, tupleFromJS, type PlainFunction } from '../interop/convert.js'
import { SharedChannel, type HostChannel } from '../interop/host-channel.js'
import { memberSpec, specFor } from '../interop/host-specs.js'
import { instanceBuiltins } from '../interop/instance-keys.js'
import { otherCopyError, refuseOtherDefinition } from '../interop/other-copy.js'
import { promiseBuiltins } from '../interop/promises.js'
import { isDeclaredPure, pure } from '../interop/purity.js'
import { message, Tuple } from '../interop/results.js'
import { keepUnproxied } from '../interop/unproxied.js'
import { compileFor } from '../modules/compile.js'
import { loaderFor, type Modules } from '../modules/loaders.js'
import { moduleTable } from '../modules/table.js'
import { loadingLibrary, moduleBuiltins } from '../modules/use.js'
import type { Environment } from '../resolver/scope.js'
import { resumable } from '../runtime/continuation.js'
import { tableOf, type BuiltinTable } from '../runtime/definitions.js'
import { machine, withDefinitions } from '../runtime/machine.js'
import { ask } from '../runtime/send.js'
import type { HostData } from '../scheduler/census.js'
import { Interpreter } from '../scheduler/interpreter.js'
import { DEFAULT_LIMITS, overrideLimits, type Limits, type Usage } from '../scheduler/limits.js'
import type { Job } from '../scheduler/run.js'
import { SyncRun } from '../scheduler/sync-run.js'
import { currentRun, thread } from '../scheduler/thread.js'
import { isPromiseLike } from '../scheduler/waits.js'
import { Block } from '../values/handles.js'
import { intern, Message } from '../values/message.js'
import { Checked } from '../values/parameters.js'
import { Shape } from '../values/record/shape.js'
import { brief } from '../values/show.js'
import { BoxType, Type, types, type Receiver, type SelfOf } from '../values/types.js'
import { GabObject, type Value } from '../values/value.js'
import { allValues, Evaluator, startProgram, type Bindings, type SourceOptions } from './evaluator.js'
import { Namespace, withParams } from './namespace.js'
import { Script, type CompileOptions } from './script.js'
import { Session } from './session.js'
import { SourceCache } from './source-cache.js'

/** Adds to an interpreter, through its public methods. */
export type Extension = (gab: Gab) => void

/** @internal Marks an extension that changes how data is converted, and is therefore applied before the globals are bound. */
export const EARLY = Symbol('early')

/** What `new Gab` can be given. */
export interface GabOptions {
  /** Names bound in every run and module. */
  globals?: Bindings
  /** Applied in order, once the rest is set up. */
  extensions?: readonly Extension[]
  /** The limits of each run, unless the run says otherwise. */
  limits?: Limits
  /** Gets what scripts print. By default the process's standard output, or the console where there is none. */
  stdout?: (text: string) => void
  /** Gets what scripts print as errors. By default the process's standard error, or the console where there is none. */
  stderr?: (text: string) => void
  /** Where `use` finds modules. */
  modules?: Modules
  /** Answers a number from 0 up to, but not including, 1. `Math.random` by default. */
  random?: () => number
  /**
   * Hears of a fiber's panic that nobody has awaited by the time its run next has to wait. A server's run never
   * ends, so it would not be heard of otherwise. It still fails the run if it is unawaited at the end.
   */
  onPanic?: (error: GabError) => void
  /** Hears what each run has used, when it ends, however it went. A run's own `onUsage` is called as well. */
  onUsage?: (usage: Usage) => void
  /**
   * Stops the mistakes that {@link Gab.check} knows of: before the run if the source shows them, and otherwise where
   * they happen. Give the newest level, `'0.3'`. What a level accepts stays accepted, and `true` is `'0.2'`.
   */
  strict?: boolean | StrictLevel
}

/** What {@link Gab.expose} can be given. */
export interface ExposeOptions<Instance> {
  /** Gives the string or number by which instances are equal, ordered, hashed, shown and written to JSON. */
  key?: (instance: Instance) => string | number
}

/** What {@link Gab.addLibraryModule} can be given. */
export interface LibraryModuleOptions {
  /** Has `load` called at each `use`, and not just at the first. */
  everyUse?: boolean
  /** All the messages that the module defines, for the checker and for editors. */
  messages?: readonly MessageDescription[]
}

/** What {@link Gab.check} can be given. */
export interface CheckOptions extends CompileOptions {
  /** Example values for the params, against which keys and kinds are checked. Its names count as params. */
  sample?: Bindings
}

/** What {@link Gab.check} answers. */
export interface CheckResult {
  /** In the order of the source. */
  readonly problems: readonly Problem[]
  /** The paths of host data that the source uses, such as `'order.customer.tier'`. */
  readonly reads: readonly string[]
  /** Each place where the source names host data, in order. */
  readonly uses: readonly Use[]
}

/**
 * A host function that answers a message. It gets the receiver and the arguments as Gab values, but a box of
 * the type it is defined for arrives unwrapped. It may answer a Gab value, plain JavaScript, a {@link tuple},
 * or a promise of one of those. If it throws or rejects, the fiber panics with `host`.
 */
export type Method<For extends Receiver> =
  | ((self: SelfOf<For>, ...args: (Value | (For extends BoxType<infer Content> ? Content : never))[]) => unknown)
  | Checked<SelfOf<For>, unknown>

const OPTION_NAMES = [
  'globals',
  'extensions',
  'limits',
  'stdout',
  'stderr',
  'modules',
  'random',
  'onPanic',
  'onUsage',
  'strict',
]
const allBuiltins = [...coreBuiltins, ...moduleBuiltins, ...promiseBuiltins, ...instanceBuiltins]
const builtins = tableOf(allBuiltins)
const strictBuiltins = (level: StrictLevel): (() => BuiltinTable) =>
  once(() => tableOf(allBuiltins.map((builtin) => guardedCopy(builtin, level))))
const BY_LEVEL = Object.fromEntries(LEVELS.map((level) => [level, strictBuiltins(level)]))

/**
 * A Gab interpreter. Its definitions last as long as it does, and no other interpreter sees them.
 *
 * @example
 * const gab = new Gab()
 * gab.def('shout', types.string, (self) => self.toUpperCase())
 * gab.eval('names.map(name => name.shout)', { bindings: { names: ['ann', 'bob'] } })
 */
export class Gab extends Evaluator<string, SourceOptions> {
  /** @internal */
  readonly interpreter: Interpreter
  readonly #globals: Namespace
  readonly #sources: SourceCache
  #isLoadingPureModule = false

  /** Makes an interpreter that can reach nothing but what `options` give it. */
  constructor(options: GabOptions = {}) {
    super()
    checkOptions(options, OPTION_NAMES, 'new Gab')
    const { extensions = [], onPanic, onUsage } = options
    const strict = levelOf(options.strict)
    for (const [name, listener] of Object.entries({ onPanic, onUsage }))
      if (listener !== undefined && typeof listener !== 'function') throw misuse(`${name} must be a function`)
    if (!isArrayOf(extensions, 'function'))
      throw misuse('extensions must be an array of functions that take the interpreter')
    const { stdout = printer('stdout', 'log'), stderr = printer('stderr', 'error'), random = Math.random } = options
    this.interpreter = new Interpreter(strict ? BY_LEVEL[strict]() : builtins, {
      limits: overrideLimits(DEFAULT_LIMITS, options.limits),
      stdout,
      stderr,
      random,
      onPanic,
      onUsage,
      strict,
    })
    this.#globals = new Namespace(boundNames, this.interpreter.definitions)
    this.interpreter.keeper.hostData = (): HostData => this.#globals.hostData
    this.interpreter.keeper.roots.push(() => this.interpreter.state(moduleTable))
    this.#sources = new SourceCache(this.interpreter, this.#globals)
    const isEarly = (extension: Extension): boolean => EARLY in extension
    for (const extend of extensions.filter(isEarly)) extend(this)
    this.interpreter.state(moduleTable).globals = this.#globals.bindAll(options.globals)
    if (options.modules) this.addModules(options.modules)
    for (const extend of extensions.filter((extension) => !isEarly(extension))) {
      const answer: unknown = extend(this)
      if (isPromiseLike(answer))
        throw misuse('an extension cannot be async: await what it needs before making the interpreter')
    }
  }

  /**
   * Parses and compiles `source` now, so that its `syntax`, `unbound` and `binding` errors come now.
   * `Params` is the type of the object that each run takes.
   */
  compile<Params = Bindings>(source: string, options: CompileOptions<NoInfer<Params>> = {}): Script<Params> {
    checkOptions(options, ['params', 'name'], 'compile')
    const params = checkParams(options.params)
    const { interpreter } = this
    const environment = withParams(this.#globals, params)
    return new Script(
      interpreter,
      compileFor(interpreter, sourceOf(source, options.name), environment, interpreter.options.limits),
      params,
    )
  }

  /** Finds the mistakes in `source` that can be found without running it. It never throws for a bad source. */
  check(source: string, options: CheckOptions = {}): CheckResult {
    const { problems, reads, uses } = this.analyse(source, options)
    return { problems, reads, uses }
  }

  /** @internal */
  analyse(
    source: string,
    options: CheckOptions,
    { onSend, level = NEWEST_LEVEL }: Partial<Pick<CheckInput, 'onSend' | 'level'>> = {},
  ): Analysis & { readonly environment: Environment } {
    checkOptions(options, ['params', 'sample', 'name'], 'check')
    const sample = options.sample === undefined ? undefined : checkBindings(options.sample)
    const environment = withParams(this.#globals, [...checkParams(options.params), ...Object.keys(sample ?? {})])
    const {
      definitions,
      options: { limits },
    } = this.interpreter
    const modules = this.interpreter.state(moduleTable)
    const input = { definitions, modules, level, environment, limits, sample, onSend }
    return { ...analyse(sourceOf(source, options.name), input), environment }
  }

  /** Starts a session: runs that keep their top-level names. */
  session(): Session
  session(options?: unknown): Session {
    if (options !== undefined) throw misuse('session takes no options: give them to the interpreter, or to each run')
    return new Session(this.interpreter, new Namespace(this.#globals, this.interpreter.definitions))
  }

  /** Makes a channel that both the host and scripts can use. */
  channel<Taken = unknown>(): HostChannel<Taken> {
    return new SharedChannel<Taken>(this.interpreter)
  }

  /** Defines what the message `name` does for one type, or for each of several. It replaces any earlier definition, builtins too. */
  def<For extends Receiver>(name: string | Message, type: For | readonly For[], method: Method<NoInfer<For>>): void {
    this.#define(type, [[name, method]])
  }

  /** Defines several messages for one type, or for each of several. */
  defmodule<For extends Receiver>(
    type: For | readonly For[],
    methods: Readonly<Record<string, Method<NoInfer<For>>>>,
  ): void {
    if (typeof methods !== 'object' || methods === null)
      throw misuse('defmodule needs an object of names and functions')
    this.#define(type, Object.entries(methods))
  }

  /**
   * Lets scripts read just these fields, getters and methods of the instances of a class, and of its subclasses.
   * Each is a message: `parcel.kg` reads the field as it is then, and `parcel.volume(2)` calls the method.
   */
  expose<Instance extends object>(
    type: { readonly prototype: Instance },
    names: readonly (keyof NoInfer<Instance> & string)[],
    options: ExposeOptions<NoInfer<Instance>> = {},
  ): void {
    checkOptions(options, ['key'], 'expose')
    const { key } = options
    if (key !== undefined && typeof key !== 'function')
      throw misuse('key must be a function, such as (user) => user.id')
    if (
      typeof type !== 'function' ||
      typeof (type as { prototype: unknown }).prototype !== 'object' ||
      !isArrayOf(names, 'string')
    )
      throw misuse("expose needs a class and an array of names: expose(Parcel, ['kg'])")
    const { prototype } = type as { prototype: object }
    for (const name of names as readonly string[]) {
      if (name === 'constructor' || name.startsWith('__'))
        throw misuse(`${name} cannot be exposed: it leads to more than the instance`)
      this.interpreter.definitions.define(intern(name), prototype, memberSpec(name, prototype))
    }
    if (key === undefined) return
    ;(this.interpreter.definitions.instanceKeys ??= new Map()).set(prototype, key)
    this.#globals.boxInstancesAgain()
    this.#sources.clear()
  }

  /**
   * From now on no script can define or redefine a message, so no run can change what another's sends mean. Run your
   * prelude first. {@link def} still works, and the library's modules are loaded now. There is no way back.
   */
  seal(): void {
    const { interpreter } = this
    interpreter.definitions.seal()
    // If a script's `use` were to load one, that would change what the sends of other runs mean.
    const job = { start: () => resumable(loadingLibrary(interpreter.state(moduleTable))), finish: allValues }
    try {
      new SyncRun(interpreter, job, { limits: DEFAULT_LIMITS, isUnreported: true }).complete()
    } catch (error) {
      if ((error as GabError).code !== 'needs-async') throw error
    }
  }

  /** Binds more global names. Source that is already compiled keeps the values it saw. */
  addGlobals(globals: Bindings): void {
    this.#globals.bindAll(globals)
    this.#sources.clear()
  }

  /** Adds a place for `use` to look, after those given so far. */
  addModules(modules: Modules): void {
    this.interpreter.state(moduleTable).loaders.push(loaderFor(modules))
  }

  /**
   * Adds a module written in JavaScript. `use` finds it as a module of cgab's package, and by its bare name unless one
   * of the other modules has that. `load` is called at the first `use`, and answers as a {@link Method} does.
   */
  addLibraryModule(name: string, load: () => unknown, { everyUse = false, messages }: LibraryModuleOptions = {}): void {
    if (typeof name !== 'string' || typeof load !== 'function')
      throw misuse('addLibraryModule needs a name and a function')
    const described = messages && once(() => describedBy(messages))
    const loadModule = (): unknown => (everyUse ? load() : this.interpreter.definitions.loadingModule(load))
    this.interpreter.state(moduleTable).library.set(name, {
      load: specFor(types.any, isDeclaredPure(load) ? pure(() => this.#declaringPure(loadModule)) : loadModule),
      everyUse,
      described,
    })
  }

  /** For a host function: counts its work against the limits of the run that called it, and throws if one is passed. */
  charge(steps: number, bytes = 0): void {
    if (!(steps >= 0 && bytes >= 0 && Number.isFinite(steps + bytes))) throw misuse('charge needs numbers, 0 or more')
    spend(Math.ceil(steps))
    allocate(Math.ceil(bytes))
  }

  /** For a host function: gives `error` the place of the send that called it, as throwing it would. */
  place(error: GabError): GabError {
    const sends: TracedSend[] = []
    machine.site?.traceInto(sends)
    const [send] = thread.fiber?.stack.traceInto(sends, 1) ?? []
    return send ? error.at(send.span) : error
  }

  /** For a host function: whether its run is async, so that it may answer a promise. */
  get canWait(): boolean {
    return thread.fiber?.run?.canWait ?? false
  }

  /**
   * For a host function, before its first `await`: a signal that fires when the fiber that called it is cancelled, as
   * by `timeout`, or when its run fails. Pass it to `fetch` and the like.
   */
  get signal(): AbortSignal {
    if (thread.fiber) return thread.fiber.signal
    throw misuse('gab.signal is for a host function to read, before its first await')
  }

  /** Calls a block, and answers all its values. The block and the arguments may be Gab values or plain JavaScript. */
  call(block: unknown, ...args: unknown[]): Value[] {
    const callee = asBlock(block)
    return this.interpreter.runSync(callJob(this.interpreter, callee, args, allValues), undefined, ownerOf(callee))
  }

  /** As {@link call}, but it can wait. */
  async callAsync(block: unknown, ...args: unknown[]): Promise<Value[]> {
    const callee = asBlock(block)
    return this.interpreter.runAsync(callJob(this.interpreter, callee, args, allValues), undefined, ownerOf(callee))
  }

  /** Sends a message, and answers all the values. The receiver and the arguments may be Gab values or plain JavaScript. */
  send(receiver: unknown, name: string | Message, ...args: unknown[]): Value[] {
    return this.interpreter.runSync(sendJob(this.interpreter, receiver, name, args), undefined, ownerOf(receiver))
  }

  /** As {@link send}, but it can wait. */
  async sendAsync(receiver: unknown, name: string | Message, ...args: unknown[]): Promise<Value[]> {
    return this.interpreter.runAsync(sendJob(this.interpreter, receiver, name, args), undefined, ownerOf(receiver))
  }

  /** The names of the messages that `value` answers, or of all that are defined if there is no value: for completion in an editor. */
  messageNames(value?: Value): string[] {
    const { definitions } = this.interpreter
    return [
      ...new Set(
        value === undefined ? Array.from(definitions.messages(), ({ name }) => name) : answeredBy(value, definitions),
      ),
    ]
  }

  /** Has `release` called when the interpreter is closed: for an extension that opens something. */
  onClose(release: () => void): void {
    this.interpreter.closers.add(release)
  }

  /** Fails the runs under way with `aborted`, and releases files, sockets and waiting fibers. Later runs fail too. */
  close(): void {
    this.interpreter.close()
  }

  /** @internal */
  protected job<Out>(source: string, options: SourceOptions | undefined, finish: Job<Out>['finish']): Job<Out> {
    const name = String(options?.name ?? '<eval>')
    const bindings = options?.bindings === undefined ? {} : checkBindings(options.bindings)
    const job: { -readonly [Key in keyof Job<Out>]: Job<Out>[Key] } = {
      span: undefined,
      finish,
      // A run starts before the call returns, so the data is still taken as it is passed.
      start: () => {
        const { limits } = currentRun()
        const binder =
          this.#sources.find(source, name, bindings, limits) ?? this.#sources.add(source, name, bindings, limits)
        job.span = binder.program.span
        return startProgram(forFree(() => binder.open(bindings)))
      },
    }
    checkSource(source)
    return job
  }

  #declaringPure(load: () => unknown): unknown {
    const outer = this.#isLoadingPureModule
    this.#isLoadingPureModule = true
    try {
      return load()
    } finally {
      this.#isLoadingPureModule = outer
    }
  }

  #define(type: Receiver | readonly Receiver[], methods: [string | Message, unknown][]): void {
    const receivers = [type].flat()
    for (const part of [...receivers, ...methods.flat()]) refuseOtherDefinition(part)
    if (receivers.length === 0 || !receivers.every(isReceiver))
      throw misuse('a type must be one of types, a box type, a message or a shape')
    const specs = methods.map(([name, method]) => {
      if (typeof method === 'function' || method instanceof Checked)
        return [asMessage(name), (this.#isLoadingPureModule ? pure(method) : method) as PlainFunction] as const
      throw misuse(`the definition of ${brief(asMessage(name))} must be a function`)
    })
    for (const receiver of receivers) {
      for (const [name, method] of specs)
        this.interpreter.definitions.define(name, typeKeyOf(receiver), specFor(receiver, method))
    }
  }
}

keepUnproxied('Gab', Evaluator, Type, BoxType, Checked, Tuple)
keepUnproxied('GabValue', GabObject)

/** @internal For the extensions of this package, which work on the inside of an interpreter. */
export function interpreterOf(gab: Gab): Interpreter {
  if (gab instanceof Gab) return gab.interpreter
  throw otherCopyError('this extension')
}

function printer(stream: 'stdout' | 'stderr', level: 'log' | 'error'): (text: string) => void {
  return (text) => {
    const output = (globalThis.process as Partial<NodeJS.Process> | undefined)?.[stream]
    if (output) output.write(text)
    else console[level]('%s', text.replace(/\n$/, ''))
  }
}

function isReceiver(type: unknown): boolean {
  return type instanceof Type || type instanceof BoxType || type instanceof Message || type instanceof Shape
}

function asMessage(name: string | Message): Message {
  if (name instanceof Message) return name
  const named = message(name)
  if (name.endsWith(':')) throw misuse(`a message's name is given without its colon: '${name.slice(0, -1)}'`)
  return named
}

function asBlock(callee: unknown): Block {
  const block = fromJS(callee)
  if (block instanceof Block) return block
  throw misuse(`only a block can be called, not ${brief(block)}`)
}

function sendJob(
  { definitions }: Interpreter,
  receiver: unknown,
  name: string | Message,
  args: readonly unknown[],
): Job<Value[]> {
  const [self, values] = withDefinitions(definitions, () => [fromJS(receiver), tupleFromJS(args)] as const)
  const selector = asMessage(name)
  return { start: () => ask(self, selector, values), finish: allValues, subject: selector.name }
}
