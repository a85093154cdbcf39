// Refusing the effects that the journal does not see. A replay would repeat them, and might be told something else.

import { panic, type GabError } from '../base/errors.js'
import { IO } from '../builtins/names.js'
import { Files, Sockets, standardStreams, streamIn } from '../builtins/streams/streams.js'
import { isDeclaredPure } from '../interop/purity.js'
import type { Native } from '../runtime/blocks.js'
import type { Result } from '../runtime/machine.js'
import { Channel, HOST } from '../scheduler/channel.js'
import { currentInterpreter, currentRun } from '../scheduler/thread.js'
import type { Value } from '../values/value.js'

const USE_A_STEP = 'do this in one of the steps, whose answers the journal keeps'

/** The builtins that open something, by their receiver. */
const OPENERS = new Map<Value, Readonly<Record<string, string>>>([
  [Files, { make: 'open a file' }],
  [Sockets, { make: 'open a socket' }],
  [IO, { file: 'open a file', connect: 'open a socket' }],
])

/** Calls a native that is not pure, if a replay can call it again. */
export function performIfRepeatable(native: Native, self: Value, args: readonly Value[]): Result {
  const error = refusalOf(native, self, args)
  return error ? currentRun().failHere(error) : native.invoke(self, args)
}

export function refusePromise(): never {
  return currentRun().failHere(
    refusal(
      'wait for a promise',
      `${USE_A_STEP}. If it is a module's async loader, write the name out in the script: 'name'.use`,
    ),
  )
}

export function refusal(action: string, hint = USE_A_STEP): GabError {
  return panic(`a durable run cannot ${action}`, hint)
}

function refusalOf({ hostCode, builtin }: Native, self: Value, args: readonly Value[]): GabError | undefined {
  if (hostCode && !isDeclaredPure(hostCode)) {
    const name = typeof hostCode === 'function' && hostCode.name ? `function ${hostCode.name}` : 'code'
    // The text goes on from the name of the send.
    return panic(
      `runs the host's ${name}, which is neither a step nor declared pure, so a durable run cannot call it`,
      'make it one of the steps; or, if it only works out its answer, wrap it in pure() from gab-lang',
    ).withoutSubject()
  }
  const opening = builtin && OPENERS.get(self)?.[builtin.names[0]]
  if (typeof opening === 'string') return refusal(opening)
  for (const value of [self, ...args]) {
    if (value instanceof Channel && value.madeBy === HOST)
      return refusal("use a channel of the host's", 'have the host send an event, and take it with Events.wait')
    if (typeof value === 'object' && streamIn(value) && !isOutput(value)) return refusal('use a stream')
  }
  return undefined
}

function isOutput(stream: Value): boolean {
  const { stdout, stderr } = currentInterpreter().state(standardStreams)
  return stream === stdout || stream === stderr
}
