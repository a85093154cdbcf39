// Calling a block, once a send has found it.
//
// Every call pays a step, and checks how much of the JS stack is in use. If the fiber's turn is over or the stack is
// deep, the call does not begin: it is saved as a continuation, and the fiber suspends (continuation.ts). A call in
// tail position does not run its callee either. It answers TAIL, and the nearest `runFrame` below it runs the callee in
// a loop, so that recursion in tail position takes no stack.

import { meter, SIZE } from '../base/meter.js'
import type { Block } from '../values/handles.js'
import { intern } from '../values/message.js'
import type { Value } from '../values/value.js'
import {
  Closure,
  openFrame,
  openFrameWith,
  TAIL_CALL_ROOM,
  type BlockPrototype,
  type Frame,
  type Native,
} from './blocks.js'
import { CallSite } from './call-site.js'
import { Continuation, suspend } from './continuation.js'
import { machine, pack, SUSPEND, TAIL, type Answer, type Result, type Settled } from './machine.js'
import { Selector } from './selector.js'

/** The least that a call takes from `machine.stack`. */
export const MIN_WEIGHT = 4
export const NATIVE_WEIGHT = 32

/** The empty message, which calls a block. */
export const CALL = intern('')
export const BUILTIN_CALL = new Selector(CALL).site
const BUILTIN_TAIL_CALL = new CallSite(BUILTIN_CALL.selector, undefined, true)

export function invoke(site: CallSite, block: Block, self: Value, args: readonly Value[]): Result {
  return block instanceof Closure
    ? enter(site, openFrameWith(block, self, args))
    : callNative(site, block as Native, self, args)
}

/** For builtins: calls a block. */
export function call(block: Block, a?: Value, b?: Value, c?: Value): Settled {
  if (!(block instanceof Closure))
    return callNative(BUILTIN_CALL, block as Native, block, undefined, a, b, c) as Settled
  const { entry } = block.proto
  if (entry === undefined) return runFrame(BUILTIN_CALL, openFrame(block, block, a, b, c))
  const { stack } = machine
  const result = entry(block, block, stack, TAIL_CALL_ROOM, a, b, c)
  machine.stack = stack
  return typeof result === 'symbol' ? finishCall(BUILTIN_CALL, block.proto, result) : result
}

/**
 * Finishes a call of a compiled entry that has answered a sentinel: runs its tail call, or notes where it returns to.
 */
export function finishCall(site: CallSite, proto: BlockPrototype, result: Result): Settled {
  if (result === TAIL) return runFrame(site, machine.tailFrame as Frame, proto)
  return result === SUSPEND ? suspend(new ClosureReturn(site, proto)) : result
}

export function callWith(block: Block, args: readonly Value[]): Settled {
  return invoke(BUILTIN_CALL, block, block, args) as Settled
}

/** For builtins: calls a block as their last act, taking no stack. */
export function tailCall(block: Block, args: readonly Value[], self: Value = block): Result {
  return invoke(BUILTIN_TAIL_CALL, block, self, args)
}

/** Runs `frame` for the send at `site`: now, or as a tail call. */
export function enter(site: CallSite, frame: Frame): Result {
  return site.isTail ? enterLast(frame) : runFrame(site, frame)
}

/** Leaves `frame` for the caller to run, as a tail call. */
export function enterLast(frame: Frame): Result {
  machine.tailFrame = frame
  return TAIL
}

/** Runs a closure's frame, and then every tail call that it ends in. */
export function runFrame(site: CallSite, frame: Frame, first = frame[0].proto): Settled {
  const stack = machine.stack
  let result: Result
  try {
    while ((result = startFrame(frame, stack)) === TAIL) frame = machine.tailFrame as Frame
  } catch (error) {
    site.traceInto(machine.unwound)
    throw error
  }
  machine.stack = stack
  return typeof result === 'symbol' && result === SUSPEND ? suspend(new ClosureReturn(site, first)) : result
}

/** Pays for a call and runs its body. `stack` is the room that the caller had. */
export function startFrame(frame: Frame, stack: number): Result {
  const proto = frame[0].proto
  if ((meter.fuel -= proto.cost) < 0 || (machine.stack = stack - proto.weight) < 0) return startLater(frame)
  return proto.body(frame)
}

/** For a call that has paid, and has run out of turn or of stack. */
export function startLater(frame: Frame): Result {
  return suspend(new ClosureStart(frame))
}

/** The arguments are in `args` if that is given, and otherwise in `a`, `b` and `c`. */
export function callNative(
  site: CallSite,
  native: Native,
  self: Value,
  args: readonly Value[] | undefined,
  a?: Value,
  b?: Value,
  c?: Value,
): Result {
  const stack = machine.stack
  let result: Result
  if (!native.isPure) machine.site = site
  try {
    if (--meter.fuel < 0 || (machine.stack = stack - NATIVE_WEIGHT) < (native.isPure ? 0 : machine.extraStack))
      result = suspend(new NativeStart(native, self, args ?? pack(a, b, c)))
    else if (machine.onEffect !== undefined && !native.isPure)
      result = machine.onEffect(native, self, args ?? pack(a, b, c))
    else if (args === undefined && native.fixed !== undefined) result = native.fixed(self, a, b, c)
    else result = native.invoke(self, args ?? pack(a, b, c))
  } catch (error) {
    site.traceInto(machine.unwound)
    throw error
  }
  machine.stack = stack
  return typeof result === 'symbol' ? finishNative(site, result, native, self, args, a, b, c) : result
}

/** Finishes a call of a native that has answered a sentinel. */
export function finishNative(
  site: CallSite,
  result: Result,
  native: Native,
  self: Value,
  args: readonly Value[] | undefined,
  a?: Value,
  b?: Value,
  c?: Value,
): Result {
  if (result === SUSPEND)
    return suspend(meter.memory ? new NativeReturn(site, [native, self, args, a, b, c]) : new Return(site))
  return result === TAIL && !site.isTail ? runFrame(site, machine.tailFrame as Frame) : result
}

/** Calls a native that has been paid for. */
export function perform(native: Native, self: Value, args: readonly Value[]): Result {
  return machine.onEffect === undefined || native.isPure
    ? native.invoke(self, args)
    : machine.onEffect(native, self, args)
}

/**
 * Marks where a suspended call returns to. It has nothing to do when it is resumed, but an error's trace is read from
 * it.
 */
export class Return extends Continuation {
  constructor(readonly site: CallSite) {
    super()
  }

  get size(): number {
    return 40
  }

  resume(answer: Answer): Result {
    return answer
  }
}

/** The same under a memory limit, which has to know what the native was called with. */
class NativeReturn extends Return {
  constructor(
    site: CallSite,
    private readonly call: readonly unknown[],
  ) {
    super(site)
  }

  override listHeld(held: unknown[]): void {
    held.push(this.call)
  }
}

/** The same for a call of a closure. The depth limit counts these. */
export class ClosureReturn extends Return {
  constructor(
    site: CallSite,
    private readonly proto: BlockPrototype,
  ) {
    super(site)
  }

  override get size(): number {
    return 96 + SIZE.slot * this.proto.blankFrame.length
  }
}

/** A call of a closure that has paid its step, but has not begun. */
class ClosureStart extends Continuation {
  constructor(private readonly frame: Frame) {
    super()
  }

  get size(): number {
    return 40
  }

  override listHeld(held: unknown[]): void {
    held.push(this.frame)
  }

  resume(): Result {
    const { proto } = this.frame[0]
    machine.stack -= proto.weight
    return proto.body(this.frame)
  }
}

/** The same for a native. */
class NativeStart extends Continuation {
  constructor(
    private readonly native: Native,
    private readonly self: Value,
    private readonly args: readonly Value[],
  ) {
    super()
  }

  get size(): number {
    return 100
  }

  resume(): Result {
    machine.site = undefined
    return perform(this.native, this.self, this.args)
  }
}
