// The function that is being written for one block: its lines, its names, and the ways out to the slow path.

import { openFrameWith, type Closure, type Frame } from '../runtime/blocks.js'
import { startLater } from '../runtime/calls.js'
import { machine, type Result } from '../runtime/machine.js'
import type { Value } from '../values/value.js'
import { Js, js } from './source.js'

/** What the closures would do next with `result`, in one expression around the place where it came. */
export type SlowStep = (result: Result, frame: Frame, temporaries: readonly Value[]) => Result

export class TooLarge extends Error {}

const MAX_LINES = 4000
export const MAX_NAMES = 64

export class FunctionWriter {
  readonly lines: Js[] = []
  readonly table: unknown[] = []
  /** For each way out, its continuations from the inside out. */
  private readonly exits: (readonly SlowStep[])[] = []
  temporaryCount = 0
  private readonly places = new Map<unknown, number>()
  private readonly around: SlowStep[] = []
  private inUse = 0

  line(line: Js): void {
    if (this.lines.push(line) > MAX_LINES) throw new TooLarge()
  }

  /** The name of a constant. */
  k(value: unknown): Js {
    // A Map takes -0 for 0.
    const known = value === 0 ? undefined : this.places.get(value)
    const place = known ?? this.table.push(value) - 1
    this.places.set(value, place)
    return Js.numbered('k', place)
  }

  /** The engine puts what a literal makes straight among its old objects once some have lived long, which is slow for the rest. */
  array(items: readonly Js[]): Js {
    return js`${this.k(arrayOf)}(${items})`
  }

  /** The number of a temporary, which is free again after the `scope` that it was taken in. */
  take(): number {
    this.temporaryCount = Math.max(this.temporaryCount, ++this.inUse)
    if (this.inUse > MAX_NAMES) throw new TooLarge()
    return this.inUse - 1
  }

  scope(write: () => void): void {
    const { inUse } = this
    write()
    this.inUse = inUse
  }

  /** What `write` writes stands inside an expression that would go on with `continuation`. */
  inside(continuation: SlowStep, write: () => void): void {
    this.around.push(continuation)
    write()
    this.around.pop()
  }

  /** A statement that hands `r` to the closures, which do the rest of this call. */
  exit(): Js {
    return js`{ exit = ${Js.numbered('', this.exits.push(this.around.toReversed()) - 1)}; break quick; }`
  }

  /** The one slow path. `state` is the frame's slots and then the temporaries; `kept` is the frame, if there is one. */
  slowPath(
    slotCount: number,
  ): (exit: number, result: Result, stack: number, kept?: Frame, ...state: Value[]) => Result {
    const { exits } = this
    return (exit, result, stack, kept, ...state) => {
      const slots = state.slice(0, slotCount) as Frame
      const frame = kept ? Object.assign(kept, slots) : slots
      const temporaries = state.slice(slotCount)
      for (const proceed of exits[exit]) {
        machine.stack = stack
        result = proceed(result, frame, temporaries)
      }
      return result
    }
  }
}

const arrayOf = (...items: Value[]): Value[] => items

export const temporary = (index: number): Js => Js.numbered('t', index)

/**
 * For a call that has paid, and has run out of turn or of stack. The proxy keeps the engine from writing all this into
 * each loop, which would then take several times as long to optimise.
 */
export const later = new Proxy(
  (closure: Closure, self: Value, ...args: Value[]): Result => startLater(openFrameWith(closure, self, args)),
  {},
)
