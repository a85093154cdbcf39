// What a run's journal says of it, as the host is told.

import type { GabError } from '../base/errors.js'
import { toJS } from '../interop/convert.js'
import { NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import { restoredPlacedError } from './journal/errors.js'
import type { Journal } from './journal/journal.js'
import { decode } from './journal/values.js'

/** Where a durable run stands. */
export type RunState<Plain = unknown> =
  | {
      /** The script has ended. */
      readonly status: 'done'
      /** Its first value as plain JavaScript, as `eval` answers. */
      readonly value: Plain
      /** All its values as Gab values, as `run` answers. It is not enumerable, so that the state logs as plain data. */
      readonly values: readonly Value[]
    }
  | {
      /** The script has failed, for good. */
      readonly status: 'failed'
      /** Why. Of a `cause`, the name, message, code and status are kept. */
      readonly error: GabError
    }
  | {
      /** It is at rest, and holds no memory or timer. */
      readonly status: 'waiting'
      /** The names of the events that it waits for. */
      readonly events: readonly string[]
      /** When its next timer is due, if it has one. */
      readonly until?: Date
    }
  | {
      /** `running`: a caller is at work on it, or was until a crash. `cancelled`: the host has ended it. */
      readonly status: 'running' | 'cancelled'
    }

/** @internal */
export function stateOf<Plain>({ rest }: Journal): RunState<Plain> {
  switch (rest?.type) {
    case 'done': {
      const values = decode(rest.values)
      const state = { status: 'done', value: toJS<Plain>(values[0] ?? NIL), values } as const
      return Object.defineProperty(state, 'values', { enumerable: false })
    }
    case 'failed':
      return { status: 'failed', error: restoredPlacedError(rest.error) }
    case 'waiting':
      return { status: 'waiting', events: rest.events, ...(rest.until && { until: new Date(rest.until) }) }
    default:
      return { status: rest?.type ?? 'running' }
  }
}
