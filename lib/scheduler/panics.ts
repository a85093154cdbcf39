// The panics of a run's fibers that nobody has awaited.

import { panic, type GabError } from '../base/errors.js'
import type { Fiber } from './fiber.js'

/** A server's run never ends, so only this many are kept. */
const MAX_KEPT = 32

export class Panics {
  private readonly kept = new Map<Fiber, GabError>()
  private readonly unreported = new Map<Fiber, GabError>()
  private count = 0

  /** `onPanic` is the host's option of that name. */
  constructor(private readonly onPanic: ((error: GabError) => void) | undefined) {}

  /** What fails the run, if it ends now. */
  get first(): GabError | undefined {
    if (this.count === 0) return undefined
    return this.kept.values().next().value ?? panic(`${this.count} fibers panicked, and nobody awaited them`)
  }

  /** How many errors it holds. */
  get size(): number {
    return this.kept.size + this.unreported.size
  }

  add(fiber: Fiber, error: GabError): void {
    fiber.hasUnawaitedPanic = true
    this.count++
    if (this.kept.size < MAX_KEPT) this.kept.set(fiber, error)
    if (this.onPanic) this.unreported.set(fiber, error)
  }

  markAwaited(fiber: Fiber): void {
    fiber.hasUnawaitedPanic = false
    fiber.run = undefined
    this.count--
    this.kept.delete(fiber)
    this.unreported.delete(fiber)
  }

  /** Tells `onPanic` of each panic that it has not been told of. */
  report(): void {
    for (const [fiber, error] of this.unreported) {
      this.unreported.delete(fiber)
      // Only a run's main fiber can lack a context, and its panic fails the run at once.
      fiber.context?.run(() => this.onPanic?.(error))
    }
  }

  /** The fibers must not keep their run alive after it. */
  release(): void {
    for (const fiber of this.kept.keys()) fiber.run = undefined
  }
}
