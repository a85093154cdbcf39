// The `use` builtin, which finds, compiles and runs each module once. It lives here rather than with the other builtins
// because it depends on the compiler.

import { GabError, panic } from '../base/errors.js'
import { allocate, scan, SIZE, spend } from '../base/meter.js'
import { define, IMPURE } from '../builtins/define.js'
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
import { shorten } from '../values/show.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import { compileFor } from './compile.js'
import {
  builtinModule,
  moduleTable,
  wantedBy,
  type Found,
  type Module,
  type ModuleTable,
  type Wanted,
} from './table.js'

const USE = intern('use')

/** The modules that each fiber is inside of, or waiting for, outermost first. */
const chains = new WeakMap<Fiber, Module[]>()

/** @internal */
export const moduleBuiltins = define(types.string, IMPURE, {
  /** Runs the module of this name, or `module` of this package, once in each interpreter. `'package:module'` names that too. */
  'use(module?) => values*': takes([optional(types.string, null)], (self, member) => {
    scan(self.length + (member?.length ?? 0))
    return resumable(use(currentInterpreter().state(moduleTable), wantedBy(self, member)))
  }),
})

function* use(table: ModuleTable, wanted: Wanted): Steps {
  const { name } = wanted
  const known = table.recall(name)
  if (known) return many(known.values)
  const builtin = builtinModule(wanted)
  if (builtin !== undefined) return builtin

  // Suspending moves this send onto the fiber's heap stack, where its source can be read. It also unwinds the
  // JavaScript stack, which leaves room for the recursive parser.
  yield SUSPEND
  const fiber = currentFiber()
  const from = table.originOf(fiber.stack.traceInto([], 1).at(0)?.span.source)
  const knownHere = table.recall(name, from)
  if (knownHere) return many(knownHere.values)

  const found = yield* find(table, wanted, from)
  if ('everyUse' in found && found.everyUse) return many(yield call(found.load))
  const key = found.id ?? found.name
  const module = table.modules.get(key) ?? { name: found.name, lock: new Lock() }
  table.modules.set(key, module)
  const chain = chains.get(fiber) ?? []
  chains.set(fiber, chain)
  refuseCycle(module, fiber)
  chain.push(module)
  try {
    const values = yield* module.lock.hold(load(table, module, found))
    allocate(SIZE.pair + from.length + name.length + 1)
    table.remember(name, from, found, module)
    return many(values)
  } finally {
    chain.pop()
  }
}

function* find(table: ModuleTable, wanted: Wanted, from: string): Steps<Found> {
  const search = table.search(wanted, from)
  let step = search.next()
  while (!step.done) {
    const [loader, name, request] = step.value
    const answer = askHost(() => loader(name, request))
    step = search.next(isPromiseLike(answer) ? yield* awaited(answer) : answer)
  }
  if (step.value instanceof GabError) throw step.value
  return step.value
}

/** A module that failed is tried again by the next `use`, with the source as it is then. */
function* load(table: ModuleTable, module: Module, found: Found): Steps<readonly Value[]> {
  const isRetry = module.wasTried === true
  module.wasTried = true
  module.loaded ??= { found, values: yield* run(table, found, isRetry) }
  return module.loaded.values
}

function* run({ globals }: ModuleTable, found: Found, isRetry: boolean): Steps<readonly Value[]> {
  if ('load' in found) return yield call(found.load)
  if ('bytes' in found) return [new Binary(joinBytes([found.bytes]))]
  // Only the first compilation is unmetered. Otherwise a script could retry a failing module endlessly for free.
  if (isRetry) spend(4 * found.source.text.length)
  const { interpreter, limits } = currentRun()
  return yield runFrame(selectorOf(USE).site, compileFor(interpreter, found.source, globals, limits).open())
}

/** Throws if waiting for `wanted` would form a cycle of modules. The cycle may pass through other fibers. */
function refuseCycle(wanted: Module, fiber: Fiber): void {
  const names: string[] = []
  for (let module = wanted; module.lock.owner !== undefined;) {
    const { owner } = module.lock
    const chain = chains.get(owner) as Module[]
    const inner = chain.slice(chain.indexOf(module)).map(({ name }) => name)
    if (owner === fiber)
      throw panic(`modules use each other in a cycle: ${shorten([...names, ...inner, wanted.name].join(' -> '))}`)
    module = chain[chain.length - 1]
    if (module.lock.owner === owner) return
    names.push(...inner.slice(0, -1))
  }
}

/** Loads each module that the host has written in JavaScript, but for those that are loaded anew at every `use`. */
export function* loadingLibrary(table: ModuleTable): Steps {
  for (const [name, { everyUse }] of table.library)
    if (!everyUse) yield* use(table, wantedBy('github.com/gab-language/cgab@0', name))
  return NIL
}
