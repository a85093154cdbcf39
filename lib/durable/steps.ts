// Calling the host's steps.

import { hostError, misuse } from '../base/errors.js'
import { toJS, tupleFromJS } from '../interop/convert.js'
import type { Definitions } from '../runtime/definitions.js'
import { withDefinitions } from '../runtime/machine.js'
import { isPlain } from '../values/foreign.js'
import type { Answer, Json } from './journal/entries.js'
import { storedError } from './journal/errors.js'
import { decode, encode } from './journal/values.js'

/** A host function whose answer is kept in the journal. It takes and answers plain JavaScript, and may be async. */
export type Step = (...args: never[]) => unknown

/** @internal One call of a step. */
export interface StepCall {
  readonly name: string
  readonly args: readonly Json[]
  readonly key: string
  readonly aborter: AbortController
}

/** @internal */
export class Steps {
  /** The call whose step is on the JS stack. */
  current: StepCall | undefined = undefined

  constructor(private readonly functions: Readonly<Record<string, Step>>) {
    if (typeof functions !== 'object' || functions === null || !isPlain(functions))
      throw misuse('steps must be a plain object of names and functions')
    for (const [name, step] of Object.entries(functions)) {
      if (typeof step !== 'function') throw misuse(`the step ${name} must be a function`)
      if (name === 'Events') throw misuse('a step cannot be named Events, which scripts need for Events.wait')
    }
  }

  get names(): string[] {
    return Object.keys(this.functions)
  }

  /** It never rejects: a failure is an answer too. */
  async perform(call: StepCall, definitions: Definitions): Promise<Pick<Answer, 'values' | 'error'>> {
    let answer: unknown
    try {
      answer = await this.begin(call)
    } catch (thrown) {
      return { error: storedError(hostError(thrown)) }
    }
    try {
      const values = withDefinitions(definitions, () => tupleFromJS([answer]))
      return { values: encode(values, `the answer of ${call.name}`) }
    } catch (thrown) {
      // The step has done its work, so no script may take this for a failure and have it done again.
      return { error: { ...storedError(hostError(thrown)), isFatal: true } }
    }
  }

  private begin(call: StepCall): unknown {
    const args = decode(call.args).map(toJS)
    this.current = call
    try {
      return Reflect.apply(this.functions[call.name], this.functions, args)
    } finally {
      this.current = undefined
    }
  }
}
