// The two kinds of block: a Closure is compiled Gab, a Native is TypeScript.

import type { Source, Span } from '../base/source.js'
import type { FactoryCall } from '../values/factories.js'
import { Block } from '../values/handles.js'
import { NIL } from '../values/message.js'
import type { Parameter } from '../values/types.js'
import type { Value } from '../values/value.js'
import type { Access } from './access.js'
import type { Definitions, Giving } from './dispatch.js'
import { pack, payForCopy, type Result } from './machine.js'
import { bind, type Pattern } from './pattern.js'

/** One call of a closure: the closure, `self`, then its parameters and locals. */
export type Frame = [Closure, ...Value[]]
export const CLOSURE_SLOT = 0
export const SELF_SLOT = 1
export const FIRST_LOCAL_SLOT = 2

/** A compiled expression. */
export type Evaluate = (frame: Frame) => Result

/** The interpreter that a block belongs to, as far as computing goes. */
export interface Realm {
  readonly definitions: Definitions
  /** Lets the optional compiler take over a block. `body` is what the closure compiler knows of it. */
  readonly onPrototype?: ((proto: BlockPrototype, body: object) => void) | undefined
}

/** What was compiled from one source. With it, another thread can compile the same. */
export interface CompilationUnit {
  readonly source: Source
  /** The names that it reads and does not bind: the params, and the globals with their values. */
  readonly outside: ReadonlyMap<string, { readonly value?: Value }>
  readonly protos: BlockPrototype[]
}

/**
 * Pays for a call of `closure` and runs it, with no frame. `stack` is the caller's `machine.stack`, and `spare` is the room
 * left on the JS stack for tail calls.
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
  /** The JS frames that one call may take. */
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

/** An argument too many lands in a local's slot, which does no harm: a local is assigned before it is read. */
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

export class Native extends Block {
  /** Set if it was defined for one type, and trusts its receiver to be of it. */
  receiverType: { readonly description: string; test(value: Value): boolean } | undefined = undefined

  /** A builtin's key in its table. */
  signature: string | undefined = undefined
  /** What a builtin's `takes` checks. */
  parameters: readonly Parameter<unknown>[] | undefined = undefined
  /** What a builtin reads of a record that is its receiver, if that is less than all. */
  access: Access | undefined = undefined
  /** Set for a builtin that only works out its answer, but for what the blocks and messages that it uses may do. */
  isPure = false
  /**
   * For a builtin that has gained arguments: itself without them, for sends that are given values as loosely as
   * `from` or more. `record.take(key).to\json` must not start to indent by the value taken.
   */
  earlier: { readonly from: Giving; readonly native: Native } | undefined = undefined
  /** Set if it is of no use without arguments, so that a send with none reads a record's key of its name. */
  yieldsToKey = false
  /** Set for one that a builtin has made. */
  factoryCall: FactoryCall | undefined = undefined

  protected constructor(
    /** Exactly one of these two is set. */
    readonly fixed: FixedFunction | undefined,
    readonly variadic: VariadicFunction | undefined,
    /** Builtins belong to no interpreter; the blocks that they make do. */
    readonly realm: Realm | undefined,
  ) {
    super()
  }

  get span(): undefined {
    return undefined
  }

  static fixed(body: FixedFunction): Native {
    return new Native(body, undefined, undefined)
  }

  static variadic(body: VariadicFunction, realm?: Realm): Native {
    return new Native(undefined, body, realm)
  }

  /** Nearly every variadic builtin copies its arguments, so that is paid for here. */
  invoke(self: Value, args: readonly Value[]): Result {
    payForCopy(args)
    return this.variadic ? this.variadic(self, args) : (this.fixed as FixedFunction)(self, args[0], args[1], args[2])
  }
}

/** The slots that `frame` uses. Its array may be longer. */
export function sizeOf(frame: Frame): number {
  return frame[CLOSURE_SLOT].proto.blankFrame.length
}
