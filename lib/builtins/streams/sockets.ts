// What sockets answer. They are described here so that the checker and the editor know them on every platform. Each
// answers that the network is not granted, until lib/node replaces it.

import { resumable, type Steps } from '../../runtime/continuation.js'
import { many } from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import { intern, OK } from '../../values/message.js'
import type { Value } from '../../values/value.js'
import { answerErr, define, IMPURE, IMPURE_FALLBACK, variadic } from '../define.js'
import { IO } from '../names.js'
import { NO_NETWORK, Sockets, socketType } from './streams.js'

export const socketStubs = define(socketType, IMPURE, {
  /** TLS verifies the peer: against `certificate` (PEM: its own, or its authority's) if given, or else against Node's trusted authorities. */
  'connect(host:string port:number certificate?) => ok: | err: string': () => answerErr(NO_NETWORK),
  /** Picks the local address (`nil:` is `'::1'`), and for TLS the certificate to show, as a server or a client. For TCP, a busy one shows only at `listen`. */
  'bind(host port:number certificate? key?) => ok: | err: string': () => answerErr(NO_NETWORK),
  /** Starts to take connections. */
  'listen(backlog?) => ok: | err: string': () => answerErr(NO_NETWORK),
  /** Waits for a connection. */
  'accept => ok: socket | err: string': () => answerErr(NO_NETWORK),
  /** The local port. */
  'port => number | err: string': () => answerErr(NO_NETWORK),
})

export const connectingBuiltins = define(IO, IMPURE_FALLBACK, {
  /** Makes a socket and connects it. It answers what `connect` does, and then the socket. */
  'connect(protocol:message host:string port:number certificate?) => ok: socket | err: string socket': variadic(
    (_self, args) => resumable(connecting(args.slice(0, 1), args.slice(1))),
  ),
})

function* connecting(protocol: readonly Value[], address: readonly Value[]): Steps {
  const made = yield ask(Sockets, intern('make'), protocol)
  if (made[0] !== OK) return many(made)
  return many([...(yield ask(made[1], intern('connect'), address)), made[1]])
}
