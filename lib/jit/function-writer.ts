// The function that is being written for one block: its lines, its constants and temporaries, and its exits.
//
// Generated code handles only the usual course, in which each part of an expression answers one value. At any other
// result it takes an "exit": it builds the frame that the closures would have had, and they do the rest of this call.

import type { Frame } from '../runtime/blocks.js'
import { machine, type Result } from '../runtime/machine.js'
import type { Value } from '../values/value.js'
import { Js, js, type Prefix } from './source.js'

/** What the closures would do next with `result`, for one of the expressions around an exit. */
export type SlowStep = (result: Result, frame: Frame, temporaries: readonly Value[]) => Result

/** `state` is the frame's slots and then the temporaries. `kept` is the frame itself, if the function has one. */
type SlowPath = (exit: number, result: Result, stack: number, kept?: Frame, ...state: Value[]) => Result

/** A block that would make too large a function stays with its closures. */
export class TooLarge extends Error {}

const MAX_LINES = 4000
export const MAX_NAMES = 64
/** The words of a function's JS frame that one unit of weight covers. An exit takes each of them three times over. */
export const WORDS_PER_WEIGHT = 3
/** Calls pass at most this many arguments one by one. */
export const MAX_ARGUMENTS = 6

/** The variable for a slot of the frame. The first two slots hold the closure and `self`. */
export const slotName = (slot: number): Js => [js`closure`, js`self`][slot] ?? Js.numbered('slot', slot)
export const temporary = (index: number): Js => Js.numbered('temp', index)

export class FunctionWriter {
  readonly lines: Js[] = []
  readonly constants: [name: Js, value: unknown][] = []
  temporaryCount = 0
  /** For each exit, its slow steps from the inside out. */
  private readonly exits: (readonly SlowStep[])[] = []
  private readonly names = new Map<unknown, Js>()
  private readonly around: SlowStep[] = []
  private temporariesInUse = 0
  private labelCount = 0

  line(line: Js): void {
    if (this.lines.push(line) > MAX_LINES) throw new TooLarge()
  }

  /** The name by which the function knows `value`. */
  constant(prefix: Prefix, value: unknown): Js {
    // A Map takes -0 for 0.
    const known = value === 0 ? undefined : this.names.get(value)
    if (known) return known
    const name = Js.numbered(prefix, this.constants.length)
    this.constants.push([name, value])
    this.names.set(value, name)
    return name
  }

  label(prefix: Prefix): Js {
    return Js.numbered(prefix, this.labelCount++)
  }

  /** The number of a temporary, which is free again after the `scope` that it was taken in. */
  takeTemporary(): number {
    this.temporaryCount = Math.max(this.temporaryCount, ++this.temporariesInUse)
    if (this.temporariesInUse > MAX_NAMES) throw new TooLarge()
    return this.temporariesInUse - 1
  }

  scope(write: () => void): void {
    const { temporariesInUse } = this
    write()
    this.temporariesInUse = temporariesInUse
  }

  /** What `write` writes stands inside an expression that the closures would go on with by `step`. */
  inside(step: SlowStep, write: () => void): void {
    this.around.push(step)
    write()
    this.around.pop()
  }

  /** A statement that hands `result` to the closures. */
  exit(): Js {
    return js`{ exit = ${this.exits.push(this.around.toReversed()) - 1}; break usual; }`
  }

  slowPath(slotCount: number): SlowPath {
    const { exits } = this
    return (exit, result, stack, kept, ...state) => {
      const slots = state.slice(0, slotCount) as Frame
      const frame = kept ? Object.assign(kept, slots) : slots
      const temporaries = state.slice(slotCount)
      // The function's own JS frame stays below those of the closures, which its weight was meant to cover.
      const ownWeight = machine.extraStack > 0 ? Math.ceil(state.length / WORDS_PER_WEIGHT) : 0
      for (const step of exits[exit]) {
        machine.stack = stack - ownWeight
        result = step(result, frame, temporaries)
      }
      return result
    }
  }
}
