// Telling the host what a run has used.

import { hostError, type GabError } from '../base/errors.js'
import type { Usage } from './limits.js'

export type UsageListener = (usage: Usage) => void

export class UsageReport {
  private readonly start = performance.now()

  private constructor(private readonly listeners: readonly UsageListener[]) {}

  /** It answers nothing if nobody listens. */
  static to(ofRun: UsageListener | undefined, ofInterpreter: UsageListener | undefined): UsageReport | undefined {
    if (ofRun === undefined && ofInterpreter === undefined) return undefined
    return new UsageReport([...new Set([ofRun, ofInterpreter])].filter((listener) => listener !== undefined))
  }

  /** Answers the error that a listener has thrown, if one has. */
  send(steps: number, allocation: number): GabError | undefined {
    const timeMs = performance.now() - this.start
    let failure: GabError | undefined
    for (const listener of this.listeners) {
      try {
        listener({ steps, allocation, timeMs })
      } catch (thrown) {
        failure ??= hostError(thrown)
      }
    }
    return failure
  }
}
