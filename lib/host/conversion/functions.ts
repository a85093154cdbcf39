// Calls across the border, both ways: host functions as blocks and specializations, and blocks as JavaScript functions.

import { GabError } from '../../base/errors.js'
import { allocateText } from '../../base/meter.js'
import { Closure, Native } from '../../runtime/blocks.js'
import { tailCall } from '../../runtime/calls.js'
import { many, type Result } from '../../runtime/machine.js'
import { askHost, type Interpreter } from '../../scheduler/interpreter.js'
import type { Limits } from '../../scheduler/limits.js'
import type { Job, Run } from '../../scheduler/run.js'
import { currentRun, thread } from '../../scheduler/thread.js'
import { isPromiseLike, waitFor } from '../../scheduler/waits.js'
import { Block } from '../../values/handles.js'
import { NIL } from '../../values/message.js'
import { check, Checked } from '../../values/parameters.js'
import { BoxType, type Receiver } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { Tuple } from '../results.js'
import { fromJS, tupleFromJS } from './from-js.js'
import { toJS } from './to-js.js'

export type PlainFunction = (...args: unknown[]) => unknown

/** A JS call puts its arguments on the stack, which holds only so many. */
const MAX_ARGUMENTS = 10_000

// A function or a block that crosses the border and comes back is the one that it was.
const blocks = new WeakMap<PlainFunction, Block>()
const functions = new WeakMap<Block, PlainFunction>()

/** While an async host function holds a block, calls of it count against the run that passed it. */
const lenders = new WeakMap<Block, Run>()

export function lenderOf(value: unknown): Run | undefined {
  return value instanceof Block ? lenders.get(value) : undefined
}

/** The block for a function that takes and answers plain JavaScript. */
export function blockFor(plain: PlainFunction): Block {
  return (
    blocks.get(plain) ??
    pair(
      Native.variadic((_self, args) =>
        callHost(
          plain,
          args.map((arg) => toJS(arg)),
          args,
        ),
      ),
      plain,
    )[0]
  )
}

export function functionFor(block: Block): PlainFunction {
  // A block that a stranger's run answered keeps that run's limits, whenever the host calls it.
  const limits = thread.fiber?.run?.limits
  return functions.get(block) ?? pair(block, (...args) => callBlock(block, args, limits))[1]
}

/** The specialization for a function given to `def`. It takes Gab values, but a box of its own type unwrapped. */
export function specFor(receiver: Receiver, method: PlainFunction | Checked<unknown, unknown>): Native {
  const box = receiver instanceof BoxType ? receiver : undefined
  const body = (method instanceof Checked ? method.body : method) as PlainFunction
  return Native.variadic((self, args) => {
    const taken =
      method instanceof Checked
        ? method.parameters.map((parameter, index) => check(parameter, args[index], index + 1))
        : args.map((arg) => (box?.test(arg) ? arg.content : arg))
    return callHost(body, [box ? box.unwrap(self) : self, ...taken], [self, ...args])
  })
}

export function callJob<Out>(block: Block, args: readonly unknown[], finish: Job<Out>['finish']): Job<Out> {
  // A lent block's arguments may have come out of boxes, which only its lender's run remembers.
  const values = lenders.has(block) ? undefined : tupleFromJS(args)
  return { start: () => tailCall(block, values ?? tupleFromJS(args)), finish, span: block.span }
}

function pair(block: Block, plain: PlainFunction): [Block, PlainFunction] {
  blocks.set(plain, block)
  functions.set(block, plain)
  return [block, plain]
}

/** The interpreter that made a block. A host function has none. */
function homeOf(block: Block | undefined): Interpreter | undefined {
  return (block instanceof Closure ? block.code.home : (block as Native | undefined)?.home) as Interpreter | undefined
}

function callBlock(block: Block, args: unknown[], limits: Limits | undefined): unknown {
  const job = callJob(block, args, ([first = NIL]) => toJS(first))
  return homeOf(block)?.runSync(job, { limits }, lenderOf(block))
}

function callHost(body: PlainFunction, args: unknown[], passed: readonly Value[]): Result {
  if (args.length > MAX_ARGUMENTS)
    throw new GabError('limit', `a host function takes at most ${MAX_ARGUMENTS} arguments; pass it a list`)
  const answer = askHost(() => Reflect.apply(body, undefined, args))
  // A script's own record with a block under `then:` is data, not a promise.
  if (!isPromiseLike(answer) || homeOf(blocks.get(Reflect.get(answer, 'then') as PlainFunction)))
    return received(answer)
  const promise = Promise.resolve(answer)
  for (const value of passed) if (value instanceof Block) lend(value, promise)
  return waitFor(promise, received)
}

function lend(block: Block, until: Promise<unknown>): void {
  const run = currentRun()
  const takeBack = (): boolean => lenders.get(block) === run && lenders.delete(block)
  lenders.set(block, run)
  until.then(takeBack, takeBack)
}

function received(answer: unknown): Result {
  const values = answer instanceof Tuple ? tupleFromJS(answer.items) : [fromJS(answer)]
  for (const value of values) if (typeof value === 'string') allocateText(value.length)
  return many(values)
}
