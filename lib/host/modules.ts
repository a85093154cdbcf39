// `use`: finding, compiling and running each module once. It is here, not among the builtins, because it needs the compiler.

import { misuse, panic } from '../base/errors.js'
import { scan, spend } from '../base/meter.js'
import type { Source } from '../base/source.js'
import { acting, define } from '../builtins/define.js'
import { builtinModules } from '../builtins/names.js'
import type { Environment } from '../resolver/scope.js'
import { runFrame } from '../runtime/calls.js'
import { many, SUSPEND } from '../runtime/machine.js'
import { resumable, type Steps } from '../runtime/pending.js'
import type { Fiber } from '../scheduler/fiber.js'
import { askHost } from '../scheduler/interpreter.js'
import { Lock } from '../scheduler/lock.js'
import { currentFiber, currentInterpreter, currentRun } from '../scheduler/thread.js'
import { awaited, isPromiseLike } from '../scheduler/waits.js'
import { intern } from '../values/message.js'
import { optional, takes } from '../values/parameters.js'
import { brief, shorten } from '../values/show.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import { compileFor } from './compiling.js'
import { sourceOf } from './namespace.js'

/** What a {@link ModuleLoader} found: the source, the source with its name, the places it looked in vain, or nothing. */
export type FoundModule =
  | string
  | {
      /** The module's text. */
      source: string
      /** What errors call it. Two requests that find the same name are for the same module. */
      name: string
    }
  | {
      /** The places to name in the error for a missing module. */
      tried: readonly string[]
    }
  | undefined
  | null

/** Finds the source for `'name'.use`. For `'package'.use 'module'` it is asked for `package/module`. */
export type ModuleLoader = (name: string) => FoundModule | PromiseLike<FoundModule>

/** Where `use` finds modules: names with their sources, or a function. */
export type Modules = Readonly<Record<string, string>> | ReadonlyMap<string, string> | ModuleLoader

const USE = intern('use')
const CGAB_PACKAGE = /^github\.com\/gab-language\/cgab@[^/]+$/

interface Module {
  readonly name: string
  readonly lock: Lock
  wasTried?: boolean
  values?: readonly Value[]
}

/** @internal */
export const moduleBuiltins = acting(
  define(types.string, {
    /** Runs the module of this name, or `module` of this package, once in each interpreter. */
    'use(module?) => values*': takes([optional(types.string, null)], (self, member) => {
      scan(self.length + (member?.length ?? 0))
      if (member !== null && CGAB_PACKAGE.test(self)) return builtinModules.get(member) ?? noSuchBuiltin(member)
      return resumable(
        currentInterpreter()
          .extra(moduleTable)
          .use(member === null ? self : `${self}/${member}`),
      )
    }),
  }),
)

/** @internal */
export function moduleTable(): ModuleTable {
  return new ModuleTable()
}

class ModuleTable {
  /** What a module finds bound. */
  globals: Environment = new Map()
  private readonly loaders: ModuleLoader[] = []
  /** Modules that have run, by the name they were asked for. */
  private readonly used = new Map<string, readonly Value[]>()
  /** Modules that have run or are running, by the name of their source. */
  private readonly modules = new Map<string, Module>()
  /** The modules that each fiber is inside of, or waiting for, outermost first. */
  private readonly chains = new WeakMap<Fiber, Module[]>()

  add(modules: Modules): void {
    if (typeof modules === 'function') this.loaders.push(modules)
    else if (typeof modules !== 'object' || modules === null)
      throw misuse('modules must be an object of names and sources, or a function')
    else if (Symbol.iterator in modules) this.loaders.push((name) => modules.get(name))
    else this.loaders.push((name) => (Object.hasOwn(modules, name) ? modules[name] : undefined))
  }

  *use(name: string): Steps {
    const known = this.used.get(name)
    if (known) return many(known)
    const source = yield* this.find(name)
    const module = this.modules.get(source.name) ?? { name: source.name, lock: new Lock() }
    this.modules.set(source.name, module)

    const fiber = currentFiber()
    const chain = this.chains.get(fiber) ?? []
    this.chains.set(fiber, chain)
    this.refuseCycle(module, fiber)
    chain.push(module)
    try {
      const values = yield* module.lock.hold(this.run(module, source))
      this.used.set(name, values)
      return many(values)
    } finally {
      chain.pop()
    }
  }

  private *find(name: string): Steps<Source> {
    const places: string[] = []
    for (const load of this.loaders) {
      const answer = askHost(() => load(name))
      const found = isPromiseLike(answer) ? yield* awaited(answer) : answer
      if (typeof found === 'string') return sourceOf(found, name)
      if (found && typeof found === 'object' && 'source' in found) return sourceOf(found.source, found.name ?? name)
      if (found && !Array.isArray((found as { tried?: unknown }).tried))
        throw misuse(`the source of the module ${brief(name)} must be a string`)
      places.push(...(found?.tried ?? ["the host's modules"]))
    }
    const where =
      places.length > 0 ? `tried ${shorten([...new Set(places)].join(', '))}` : 'the host has given no modules'
    const hint = builtinModules.has(name)
      ? `the builtin one is 'github.com/gab-language/cgab@0.1.4'.use '${name}'`
      : undefined
    throw panic(`there is no module ${brief(name)}: ${where}`, hint)
  }

  /** A module that failed is tried again by the next `use`, with the source as it is then. */
  private *run(module: Module, source: Source): Steps<readonly Value[]> {
    if (module.values) return module.values
    // Compiling is free only the first time, or a script could have it done for ever.
    if (module.wasTried) spend(4 * source.text.length)
    module.wasTried = true
    // The parser needs much of the JS stack, so empty it first.
    yield SUSPEND
    const { interpreter, limits } = currentRun()
    const program = compileFor(interpreter, source, this.globals, limits)
    return (module.values = yield runFrame(interpreter.definitions.selector(USE).site, program.open()))
  }

  /** Follows who waits for whom, which may lead through other fibers. */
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

function noSuchBuiltin(name: string): never {
  throw panic(`there is no builtin module ${brief(name)}; there are ${[...builtinModules.keys()].join(', ')}`)
}
