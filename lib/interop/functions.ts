// Calls across the border, both ways: host functions as blocks and specializations, and blocks as JavaScript functions.

import { hash as identityHash } from 'immutable'
import { GabError, misuse } from '../base/errors.js'
import { allocateText } from '../base/meter.js'
import { receiverTypeOf } from '../builtins/define.js'
import { Closure, Native, type ReceiverType, type VariadicFunction } from '../runtime/blocks.js'
import { tailCall } from '../runtime/calls.js'
import { afterWork } from '../runtime/continuation.js'
import { many, type Result } from '../runtime/machine.js'
import { askHost, type Interpreter } from '../scheduler/interpreter.js'
import { areSameLimits, type AllLimits } from '../scheduler/limits.js'
import type { Job } from '../scheduler/run.js'
import { thread } from '../scheduler/thread.js'
import { isPromiseLike, waitFor } from '../scheduler/waits.js'
import { Box } from '../values/box.js'
import { Block } from '../values/handles.js'
import { NIL } from '../values/message.js'
import { check, Checked } from '../values/parameters.js'
import { GabRecord } from '../values/record/record.js'
import { BoxType, type Receiver } from '../values/types.js'
import type { Value } from '../values/value.js'
import { noteOwner, ownerOf } from './callback-owners.js'
import { fromJS, tupleFromJS } from './from-js.js'
import { Tuple } from './results.js'
import { toJS, writingJS } from './to-js.js'

export type PlainFunction = (...args: unknown[]) => unknown

/** A JS call puts its arguments on the stack, which holds only so many. */
const MAX_ARGUMENTS = 10_000

// A block that crosses the border and comes back is the one that it was.
const blocks = new WeakMap<PlainFunction, Block>()
const functions = new WeakMap<Block, { readonly plain: PlainFunction; readonly limits: AllLimits | undefined }>()

/** A function that takes and answers plain JavaScript. It is the same block whichever object it came from. */
export class HostFunction extends Native {
  constructor(
    readonly plain: PlainFunction,
    owner: object | undefined,
  ) {
    super({ variadic: (_self, args) => callPlain(plain, owner, args) })
  }

  override equals(other: unknown): boolean {
    return other instanceof HostFunction && other.plain === this.plain
  }

  hashCode(): number {
    return identityHash(this.plain)
  }
}

export function blockFor(plain: PlainFunction, owner: object | undefined): Block {
  return blocks.get(plain) ?? new HostFunction(plain, owner)
}

/** A block that a stranger's run answered keeps that run's limits, whenever the host calls it. */
export function functionFor(block: Block): PlainFunction {
  if (block instanceof HostFunction) return block.plain
  const limits = thread.fiber?.run?.limits
  const known = functions.get(block)
  if (known && areSameLimits(known.limits, limits)) return known.plain
  const plain: PlainFunction = (...args) => callBlock(block, args, limits)
  blocks.set(plain, block)
  functions.set(block, { plain, limits })
  return plain
}

/** A promise calls the `then` of whatever it is to be fulfilled with. A script's block must not get to answer for it. */
export function harmlessThen(value: unknown): unknown {
  if (typeof value !== 'function') return value
  const block = blockFor(value as PlainFunction, undefined)
  const then: PlainFunction = (...args) => {
    if (args.length === 2 && args.every(isResolver)) throw thenableError()
    return (value as PlainFunction)(...args)
  }
  blocks.set(then, block)
  return then
}

export function thenableError(): GabError {
  return misuse(
    'a record with a block under then: would pass for a promise in JavaScript; use runAsync to get it as a Gab value, or put it in a list',
  )
}

function isResolver(thing: unknown): boolean {
  return typeof thing === 'function' && thing.name === '' && String(thing).includes('[native code]')
}

/** The specialization for a function given to `def`. It takes Gab values, but a box of its own type unwrapped. */
export function specFor(receiver: Receiver, method: PlainFunction | Checked<unknown, unknown>): Native {
  const box = receiver instanceof BoxType ? receiver : undefined
  const body = (method instanceof Checked ? method.body : method) as PlainFunction
  const variadic: VariadicFunction = (self, args) => {
    const taken =
      method instanceof Checked
        ? method.parameters.map((parameter, index) => check(parameter, args[index], index + 1))
        : args.map((arg) => (box?.test(arg) ? arg.content : arg))
    return callHost(body, [box ? box.unwrap(self) : self, ...taken], [self, ...args])
  }
  return new Native({ variadic }, { receiverType: receiverTypeOf(receiver) })
}

export function callJob<Out>(block: Block, args: readonly unknown[], finish: Job<Out>['finish']): Job<Out> {
  // A lent block's arguments may have come out of boxes, which only its lender's run remembers.
  const values = ownerOf(block) ? undefined : tupleFromJS(args)
  return { start: () => tailCall(block, values ?? tupleFromJS(args)), finish, span: block.span }
}

/** The interpreter that made a block. A host function has none. */
function homeOf(block: Block | undefined): Interpreter | undefined {
  return (block instanceof Closure ? block.proto.realm : (block as Native | undefined)?.realm) as
    Interpreter | undefined
}

function callBlock(block: Block, args: unknown[], limits: AllLimits | undefined): unknown {
  const job = callJob(block, args, ([first = NIL]) => toJS(first))
  return homeOf(block)?.runSync(job, { limits }, ownerOf(block, limits))
}

export function callPlain(plain: PlainFunction, owner: unknown, args: readonly Value[]): Result {
  const call = (converted: unknown[]): Result => callHost(plain, converted, args, owner)
  return args.some((arg) => arg instanceof GabRecord) ? afterWork(writingJS(args), call) : call(args.map(toJS))
}

function callHost(body: PlainFunction, args: unknown[], passed: readonly Value[], owner?: unknown): Result {
  if (args.length > MAX_ARGUMENTS)
    throw new GabError('limit', `a host function takes at most ${MAX_ARGUMENTS} arguments; pass it a list`)
  const answer = askHost(() => Reflect.apply(body, owner, args))
  // A script's own record with a block under `then:` is data, not a promise.
  if (!isPromiseLike(answer) || blocks.has(Reflect.get(answer, 'then') as PlainFunction)) return received(answer)
  const promise = Promise.resolve(answer)
  for (const value of passed) if (value instanceof Block) noteOwner(value, promise)
  return waitFor(promise, received)
}

function received(answer: unknown): Result {
  const values = answer instanceof Tuple ? tupleFromJS(answer.items) : [fromJS(answer)]
  for (const value of values) if (typeof value === 'string') allocateText(value.length)
  return many(values)
}

/** The specialization that reads a field of an exposed instance, or calls its method. */
export function memberSpec(name: string, prototype: object): Native {
  const read = function (this: Record<string, unknown>, ...args: unknown[]): unknown {
    const member = this[name]
    return typeof member === 'function' ? Reflect.apply(member, this, args) : member
  }
  const receiverType: ReceiverType = {
    description: 'an instance of the class that exposes it',
    test: (value) => value instanceof Box && value.type.lineage.includes(prototype),
  }
  return new Native({ variadic: (self, args) => callPlain(read, (self as Box).content, args) }, { receiverType })
}
