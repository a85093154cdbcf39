// The two kinds of block. A Closure is a block literal from Gab source, together with the values that it has captured.
// A Native is a block written in TypeScript: a builtin, or a function of the host's.

import type { Source, Span } from '../base/source.js'
import type { FactoryCall } from '../values/factories.js'
import { Block } from '../values/handles.js'
import { NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import type { Builtin } from './builtin.js'
import type { Definitions } from './definitions.js'
import { pack, payForCopy, type Result } from './machine.js'
import { bind, type Pattern } from './pattern.js'

/**
 * The variables of one call, each in a numbered slot: the closure itself, `self`, and then the parameters and locals.
 */
export type Frame = [Closure, ...Value[]]
export const CLOSURE_SLOT = 0
export const SELF_SLOT = 1
export const FIRST_LOCAL_SLOT = 2

/** What an expression is compiled to: a JavaScript function that works it out in a given frame. */
export type Evaluate = (frame: Frame) => Result

/** The interpreter that a block belongs to. The runtime needs only this much of it, and knows nothing of runs. */
export interface Realm {
  readonly definitions: Definitions
  /** Lets the optional compiler hear of each block literal. `body` is its compiled Expression. */
  readonly onPrototype?: ((proto: BlockPrototype, body: object) => void) | undefined
}

/** All the block prototypes of one source. A worker thread compiles the same source, and gets the same list. */
export interface CompilationUnit {
  readonly source: Source
  /** The names that it reads and does not bind: the params, and the globals with their values. */
  readonly outside: ReadonlyMap<string, { readonly value?: Value }>
  readonly protos: BlockPrototype[]
  /** Its operands and sends, by which its memory goes. */
  nodeCount: number
}

/**
 * The way into a block that the optional compiler has compiled. It pays for the call and runs it, and needs no frame.
 * `stack` is the caller's `machine.stack`, and `spare` is the room that tail calls may still take on the JS stack.
 */
export type CompiledEntry = (
  closure: Closure,
  self: Value,
  stack: number,
  spare: number,
  ...args: (Value | undefined)[]
) => Result
export const TAIL_CALL_ROOM = 100

/** What all closures made from one block literal share. */
export interface BlockPrototype {
  body: Evaluate
  /** Set once the optional compiler has taken over. */
  entry: CompiledEntry | undefined
  /** The parameters take the first local slots, in order. */
  readonly parameters: Pattern
  /** A frame to copy, with every slot filled. */
  readonly blankFrame: readonly Value[]
  /** The length of `blankFrame` if the frame can be filled straight from three arguments; otherwise 0. */
  readonly plainSize: number
  /** The steps that one call counts for: one, unless the body is long. */
  readonly cost: number
  /** How much one call takes from `machine.stack`: about the JS frames that its body may use. */
  readonly weight: number
  readonly span: Span
  readonly realm: Realm
  readonly unit: CompilationUnit
  /** Whether it may read `self`, or the name by which it recurses. */
  readonly knowsItself: boolean
  /** Whether it is the top level of a source. */
  readonly isProgram: boolean
}

export class Closure extends Block {
  constructor(
    readonly proto: BlockPrototype,
    readonly captures: readonly Value[],
  ) {
    super()
  }

  get span(): Span {
    return this.proto.span
  }
}

/**
 * Makes the frame for a call. Array literals of a few fixed sizes are much quicker than a copy of `blankFrame`. An
 * extra argument may land in a local's slot, which does no harm, since a local is assigned before it is read.
 */
export function openFrame(closure: Closure, self: Value, a?: Value, b?: Value, c?: Value): Frame {
  const size = closure.proto.plainSize
  if (size === 0) return openFrameWith(closure, self, pack(a, b, c))
  if (size <= 4) return [closure, self, orNil(a), orNil(b)]
  if (size <= 7) return [closure, self, orNil(a), orNil(b), orNil(c), NIL, NIL]
  if (size <= 12) return [closure, self, orNil(a), orNil(b), orNil(c), NIL, NIL, NIL, NIL, NIL, NIL, NIL]
  return openFrameWith(closure, self, pack(a, b, c))
}

/** In hot code this is faster than `??`, which must also look for `null` and `document.all`. */
function orNil(value: Value | undefined): Value {
  return value === undefined ? NIL : value
}

export function openFrameWith(closure: Closure, self: Value, args: readonly Value[], start = 0): Frame {
  const frame = closure.proto.blankFrame.slice() as Frame
  frame[CLOSURE_SLOT] = closure
  frame[SELF_SLOT] = self
  bind(closure.proto.parameters, frame, args, start)
  return frame
}

/** Takes its first three arguments one by one; a missing one is `undefined`. */
export type FixedFunction<Self = Value> = (self: Self, a?: Value, b?: Value, c?: Value) => Result
export type VariadicFunction<Self = Value> = (self: Self, args: readonly Value[]) => Result

export type NativeBody = { readonly fixed: FixedFunction } | { readonly variadic: VariadicFunction }

export interface ReceiverType {
  /** Completes "needs …" in an error. */
  readonly description: string
  test(value: Value): boolean
}

type NativeOptions = Partial<Pick<Native, 'builtin' | 'isPure' | 'receiverType' | 'realm' | 'factoryCall' | 'hostCode'>>

export class Native extends Block {
  /** Exactly one of these two is set. */
  readonly fixed: FixedFunction | undefined
  readonly variadic: VariadicFunction | undefined
  /** Its descriptor, if it is a builtin. */
  readonly builtin: Builtin | undefined
  /** These two are as in a builtin's descriptor. They are kept here because each send reads them. */
  readonly isPure: boolean
  readonly yieldsToKey: boolean
  /** Set if it was defined for one type, and relies on dispatch to give it no other receiver. */
  readonly receiverType: ReceiverType | undefined
  /** These two are set for a block that a builtin has made. The builtins themselves belong to no interpreter. */
  readonly realm: Realm | undefined
  readonly factoryCall: FactoryCall | undefined
  /** The host's function that it calls, or the prototype of the class whose member it reads. */
  readonly hostCode: object | undefined

  constructor(body: NativeBody, options: NativeOptions = {}) {
    super()
    this.fixed = 'fixed' in body ? body.fixed : undefined
    this.variadic = 'variadic' in body ? body.variadic : undefined
    this.builtin = options.builtin
    this.isPure = options.isPure ?? false
    this.yieldsToKey = options.builtin?.priority.yieldsToKey ?? false
    this.receiverType = options.receiverType
    this.realm = options.realm
    this.factoryCall = options.factoryCall
    this.hostCode = options.hostCode
  }

  get span(): undefined {
    return undefined
  }

  /** Nearly every variadic builtin copies its arguments, so that is paid for here. */
  invoke(self: Value, args: readonly Value[]): Result {
    payForCopy(args)
    return this.variadic ? this.variadic(self, args) : (this.fixed as FixedFunction)(self, args[0], args[1], args[2])
  }
}

/** A block that a builtin has made is pure, as is one that stands in for a script's. */
export function isHostFunction(value: Value): boolean {
  return value instanceof Native && !value.isPure && value.builtin === undefined
}

/** The slots that `frame` uses. Its array may be longer. */
export function sizeOf(frame: Frame): number {
  return frame[CLOSURE_SLOT].proto.blankFrame.length
}
