// The border with JavaScript: `fromJS` and `toJS`, and calls across it.
//
// The Importer and the Exporter walk the data. Functions are converted here, because a function that crosses the border
// converts its arguments one way and its answer the other, and so needs both.

import { hash as identityHash } from 'immutable'
import { GabError, guarded } from '../base/errors.js'
import { fold, folding } from '../base/fold.js'
import { allocateText } from '../base/meter.js'
import type { Work } from '../base/work.js'
import { Closure, Native, type Realm } from '../runtime/blocks.js'
import { tailCall } from '../runtime/calls.js'
import { afterWork } from '../runtime/continuation.js'
import { many, withDefinitions, type Result } from '../runtime/machine.js'
import { askHost, type Interpreter } from '../scheduler/interpreter.js'
import { areSameLimits, type AllLimits } from '../scheduler/limits.js'
import type { Job } from '../scheduler/run.js'
import { thread } from '../scheduler/thread.js'
import { isPromiseLike, waitFor } from '../scheduler/waits.js'
import { Block } from '../values/handles.js'
import { Message, NIL, plainMessage } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import { GabObject, type Value } from '../values/value.js'
import { noteOwner, ownerOf } from './callback-owners.js'
import { Exporter, thenableError } from './exporter.js'
import { Importer, isPrimitive } from './importer.js'
import { boxThatHeld } from './opened-boxes.js'
import { refuseOtherCopy } from './other-copy.js'
import { Tuple } from './results.js'

/** @internal */
export type PlainFunction = (...args: unknown[]) => unknown

/** A JS call puts its arguments on the stack, which holds only so many. */
const MAX_ARGUMENTS = 10_000

// A block that crosses the border and comes back is the one that it was.
const blocks = new WeakMap<PlainFunction, Block>()
const functions = new WeakMap<Block, { readonly plain: PlainFunction; readonly limits: AllLimits | undefined }>()

const exporter = new Exporter(functionFor, harmlessThen)

/**
 * Converts a JavaScript value to a Gab value. Arrays become lists, plain objects become records with message keys,
 * functions become blocks, and class instances become boxes. Gab values stay as they are. A cycle is a `type-mismatch`.
 */
export function fromJS(data: unknown): Value {
  return fromNamedJS(data, 'value')
}

/** @internal `name` is what an error calls the data. */
export function fromNamedJS(data: unknown, name: string): Value {
  return isPrimitive(data) ? data : newImporter().read(data, name)
}

/** @internal Converts each item, spreading the tuples among them. */
export function tupleFromJS(items: readonly unknown[]): Value[] {
  return items.flatMap((item) => (item instanceof Tuple ? tupleFromJS(item.items) : fromJS(item)))
}

/** @internal A function, which gets `owner` as its `this`. */
export function fromMethod(method: object, owner: object | undefined): Value {
  return boxThatHeld(method) ?? blockFor(method as PlainFunction, owner)
}

/** @internal */
export function newImporter(): Importer {
  return new Importer(fromMethod)
}

/**
 * Converts a Gab value to plain JavaScript. Lists become arrays; records become objects, or `Map`s if their keys
 * cannot be names; `true:`, `false:` and `nil:` become `true`, `false` and `null`; blocks become functions; boxes are opened.
 * Other messages, shapes, fibers and channels stay as they are.
 */
export function toJS<Plain = unknown>(value: Value): Plain {
  if (!(value instanceof GabObject)) {
    refuseOtherCopy(value)
    return value as Plain
  }
  return (value instanceof Message ? plainMessage(value) : guarded(() => fold(value, exporter))) as Plain
}

/** @internal `toJS`, for where it can pause. */
export function* writingJS(values: readonly Value[]): Work<unknown[]> {
  const plain: unknown[] = []
  for (const value of values) plain.push(value instanceof GabRecord ? yield* folding(value, exporter) : toJS(value))
  return plain
}

/** @internal A function that takes and answers plain JavaScript. It is the same block whichever object it came from. */
export class HostFunction extends Native {
  constructor(
    readonly plain: PlainFunction,
    owner: object | undefined,
  ) {
    super({ variadic: (_self, args) => callPlain(plain, owner, args) }, { hostCode: plain })
  }

  override equals(other: unknown): boolean {
    return other instanceof HostFunction && other.plain === this.plain
  }

  hashCode(): number {
    return identityHash(this.plain)
  }
}

function blockFor(plain: PlainFunction, owner: object | undefined): Block {
  return blocks.get(plain) ?? new HostFunction(plain, owner)
}

/**
 * The function keeps the limits of the run that made it, so that a stranger's block stays limited whenever the host
 * calls it.
 */
function functionFor(block: Block): PlainFunction {
  if (block instanceof HostFunction) return block.plain
  const limits = thread.fiber?.run?.limits
  const known = functions.get(block)
  if (known && areSameLimits(known.limits, limits)) return known.plain
  const plain: PlainFunction = (...args) => callBlock(block, args, limits)
  blocks.set(plain, block)
  functions.set(block, { plain, limits })
  return plain
}

/**
 * A promise calls the `then` function of any object that it is fulfilled with. This wrapper refuses such a call, so
 * that a script's block cannot take a promise over.
 */
function harmlessThen(value: unknown): unknown {
  if (typeof value !== 'function') return value
  const block = blockFor(value as PlainFunction, undefined)
  const then: PlainFunction = (...args) => {
    if (args.length === 2 && args.every(isResolver)) throw thenableError()
    return (value as PlainFunction)(...args)
  }
  blocks.set(then, block)
  return then
}

function isResolver(thing: unknown): boolean {
  return typeof thing === 'function' && thing.name === '' && String(thing).includes('[native code]')
}

/** @internal */
export function callJob<Out>(
  { definitions }: Realm,
  block: Block,
  args: readonly unknown[],
  finish: Job<Out>['finish'],
): Job<Out> {
  // The arguments of a callback may have come out of boxes, which only its owner's run remembers. So they are converted
  // inside the run.
  const values = ownerOf(block) ? undefined : withDefinitions(definitions, () => tupleFromJS(args))
  return { start: () => tailCall(block, values ?? tupleFromJS(args)), finish, span: block.span }
}

/** The interpreter that made a block. A host function has none. */
function realmOf(block: Block | undefined): Interpreter | undefined {
  return (block instanceof Closure ? block.proto.realm : (block as Native | undefined)?.realm) as
    Interpreter | undefined
}

function callBlock(block: Block, args: unknown[], limits: AllLimits | undefined): unknown {
  const realm = realmOf(block)
  return realm?.runSync(
    callJob(realm, block, args, ([first = NIL]) => toJS(first)),
    { limits },
    ownerOf(block, limits),
  )
}

/** @internal */
export function callPlain(plain: PlainFunction, owner: unknown, args: readonly Value[]): Result {
  const call = (converted: unknown[]): Result => callHost(plain, converted, args, owner)
  return args.some((arg) => arg instanceof GabRecord) ? afterWork(writingJS(args), call) : call(args.map(toJS))
}

/** @internal */
export function callHost(body: PlainFunction, args: unknown[], passed: readonly Value[], owner?: unknown): Result {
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
