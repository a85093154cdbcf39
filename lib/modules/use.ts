// The `use` builtin, which finds, compiles and runs each module once. It lives here rather than with the other builtins
// because it depends on the compiler.

import { misuse, panic } from '../base/errors.js'
import { allocate, scan, SIZE, spend } from '../base/meter.js'
import type { Source } from '../base/source.js'
import { define, IMPURE } from '../builtins/define.js'
import { builtinModules, LIBRARY } from '../builtins/names.js'
import type { Environment } from '../resolver/scope.js'
import type { Native } from '../runtime/blocks.js'
import { call, runFrame } from '../runtime/calls.js'
import { resumable, type Steps } from '../runtime/continuation.js'
import { many, selectorOf, SUSPEND } from '../runtime/machine.js'
import type { Fiber } from '../scheduler/fiber.js'
import { askHost } from '../scheduler/interpreter.js'
import { Lock } from '../scheduler/lock.js'
import { currentFiber, currentInterpreter, currentRun } from '../scheduler/thread.js'
import { awaited, isPromiseLike } from '../scheduler/waits.js'
import { Binary, joinBytes } from '../values/binary.js'
import { intern, NIL } from '../values/message.js'
import { optional, takes } from '../values/parameters.js'
import { brief, shorten } from '../values/show.js'
import { types } from '../values/types.js'
import { isValue, type Value } from '../values/value.js'
import { compileFor, sourceOf } from './compile.js'
import { partsOf, type ModuleLoader, type ModuleRequest } from './loaders.js'

const USE = intern('use')
const CGAB_PACKAGE = /^github\.com\/gab-language\/cgab@[^/]+$/

/** A module that has been located. `run` evaluates it and returns its values. */
interface Found {
  readonly name: string
  readonly id?: string | undefined
  readonly everyUse?: boolean
  run(isRetry: boolean): Steps<readonly Value[]>
}

interface Module {
  readonly name: string
  readonly lock: Lock
  wasTried?: boolean
  values?: readonly Value[]
}

/** @internal */
export const moduleBuiltins = define(types.string, IMPURE, {
  /** Runs the module of this name, or `module` of this package, once in each interpreter. `'package:module'` names that too. */
  'use(module?) => values*': takes([optional(types.string, null)], (self, member) => {
    scan(self.length + (member?.length ?? 0))
    return resumable(currentInterpreter().state(moduleTable).use(self, member))
  }),
})

/** @internal */
export function moduleTable(): ModuleTable {
  return new ModuleTable()
}

class ModuleTable {
  /** The globals that are visible to a module. */
  globals: Environment = new Map()
  readonly loaders: ModuleLoader[] = []
  /** The modules of Gab's own library that the host has added. */
  readonly library = new Map<string, { readonly load: Native; readonly everyUse: boolean }>()
  /** The `id` of each module's source. */
  readonly ids = new WeakMap<Source, string>()
  /** The values of modules that have run, keyed by the requested name, plus the requester if that may matter. */
  private readonly used = new Map<string, readonly Value[]>()
  /** Modules that have run or are running, by their id or name. */
  private readonly modules = new Map<string, Module>()
  /** The modules that each fiber is inside of, or waiting for, outermost first. */
  private readonly chains = new WeakMap<Fiber, Module[]>();

  *use(self: string, member: string | null): Steps {
    const name = member === null ? self : `${self}/${member}`
    const parts = member === null ? partsOf(self) : ([self, member] as const)
    const isCgabs = CGAB_PACKAGE.test(parts?.[0] ?? self)
    // Using cgab's package with no module name asks for its prelude, which is always loaded here.
    const known = this.used.get(name) ?? (isCgabs ? (parts ? builtinModules.get(parts[1]) : NIL) : undefined)
    if (known !== undefined) return isValue(known) ? known : many(known)

    // Suspending moves this send onto the fiber's heap stack, where its source can be read. It also unwinds the
    // JavaScript stack, which leaves room for the recursive parser.
    yield SUSPEND
    const fiber = currentFiber()
    const asker = fiber.stack.traceInto([], 1).at(0)?.span.source
    const from = asker ? (this.ids.get(asker) ?? asker.name) : ''
    const fullName = `${from}\0${name}`
    const knownHere = this.used.get(fullName)
    if (knownHere) return many(knownHere)

    const found = (isCgabs && parts && this.fromLibrary(parts[1])) || (yield* this.find(name, { from, parts }, isCgabs))
    if (found.everyUse) return many(yield* found.run(false))
    const key = found.id ?? found.name
    const module = this.modules.get(key) ?? { name: found.name, lock: new Lock() }
    this.modules.set(key, module)
    const chain = this.chains.get(fiber) ?? []
    this.chains.set(fiber, chain)
    this.refuseCycle(module, fiber)
    chain.push(module)
    try {
      const values = yield* module.lock.hold(running(module, found))
      allocate(SIZE.pair + fullName.length)
      this.used.set(found.id === undefined ? name : fullName, values)
      return many(values)
    } finally {
      chain.pop()
    }
  }

  private *find(name: string, request: ModuleRequest, isCgabs: boolean): Steps<Found> {
    const places: string[] = []
    for (const asked of new Set([name, request.parts?.join('/') ?? name])) {
      for (const load of this.loaders) {
        // A name with a colon is first passed to the loaders unchanged, and then as `package/module`.
        const answer = askHost(() => load(asked, asked === request.parts?.join('/') ? request : { from: request.from }))
        const found = isPromiseLike(answer) ? yield* awaited(answer) : answer
        if (typeof found === 'string') return this.fromSource(sourceOf(found, asked), undefined)
        if (found && typeof found === 'object' && 'source' in found)
          return this.fromSource(sourceOf(found.source, found.name ?? asked), found.id)
        if (found && typeof found === 'object' && 'bytes' in found) return fromBytes(found)
        if (found && !Array.isArray((found as { tried?: unknown }).tried))
          throw misuse(`the source of the module ${brief(name)} must be a string`)
        places.push(...(found?.tried ?? ["the host's modules"]))
      }
    }
    return this.fromLibrary(name) ?? this.refuse(name, isCgabs ? request.parts?.[1] : undefined, places)
  }

  private fromSource(source: Source, id: string | undefined): Found {
    if (id !== undefined) this.ids.set(source, id)
    const { globals } = this
    function* run(isRetry: boolean): Steps<readonly Value[]> {
      // Only the first compilation is unmetered. Otherwise a script could retry a failing module endlessly for free.
      if (isRetry) spend(4 * source.text.length)
      const { interpreter, limits } = currentRun()
      return yield runFrame(selectorOf(USE).site, compileFor(interpreter, source, globals, limits).open())
    }
    return { name: source.name, id, run }
  }

  private fromLibrary(name: string): Found | undefined {
    const { load, everyUse } = this.library.get(name) ?? {}
    function* run(): Steps<readonly Value[]> {
      return yield call(load as Native)
    }
    return load && { name, id: `\0${name}`, everyUse, run }
  }

  /** Throws the error for a missing module. `cgabName` is set if it was requested from cgab's package. */
  private refuse(name: string, cgabName: string | undefined, places: readonly string[]): never {
    const bare = cgabName ?? name
    const hint = LIBRARY.has(bare)
      ? 'the host can add it with library(), from gab-lang/library'
      : builtinModules.has(bare)
        ? `the builtin one is 'github.com/gab-language/cgab@0.1.4'.use '${name}'`
        : undefined
    const names = [...builtinModules.keys(), ...this.library.keys()].join(', ')
    if (cgabName !== undefined) throw panic(`there is no builtin module ${brief(cgabName)}; there are ${names}`, hint)
    const where =
      places.length > 0 ? `tried ${shorten([...new Set(places)].join(', '))}` : 'the host has given no modules'
    throw panic(`there is no module ${brief(name)}: ${where}`, hint)
  }

  /** Throws if waiting for `wanted` would form a cycle of modules. The cycle may pass through other fibers. */
  private refuseCycle(wanted: Module, fiber: Fiber): void {
    const names: string[] = []
    for (let module = wanted; module.lock.owner !== undefined;) {
      const { owner } = module.lock
      const chain = this.chains.get(owner) as Module[]
      const inner = chain.slice(chain.indexOf(module)).map(({ name }) => name)
      if (owner === fiber)
        throw panic(`modules use each other in a cycle: ${shorten([...names, ...inner, wanted.name].join(' -> '))}`)
      module = chain[chain.length - 1]
      if (module.lock.owner === owner) return
      names.push(...inner.slice(0, -1))
    }
  }
}

/** A module that failed is tried again by the next `use`, with the source as it is then. */
function* running(module: Module, found: Found): Steps<readonly Value[]> {
  const isRetry = module.wasTried === true
  module.wasTried = true
  return (module.values ??= yield* found.run(isRetry))
}

function fromBytes({ name, id, bytes }: { name: string; id?: string; bytes: Uint8Array }): Found {
  function* run(): Steps<readonly Value[]> {
    return yield new Binary(joinBytes([bytes]))
  }
  return { name, id, run }
}
