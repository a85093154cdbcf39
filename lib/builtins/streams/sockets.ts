// What sockets answer. They are described here, so that tools know them anywhere; lib/node gives them life.

import { acting, define, err } from '../define.js'
import { NO_NETWORK, socketType } from './streams.js'

export const socketStubs = acting(
  define(socketType, {
    /** TLS verifies the peer: against `certificate` (PEM: its own, or its authority's) if given, or else against Node's trusted authorities. */
    'connect(host:string port:number certificate?) => ok: | err: string': () => err(NO_NETWORK),
    /** Picks the local address, and for TLS the certificate to show, as a server or a client. For TCP, a busy one shows only at `listen`. */
    'bind(host:string port:number certificate? key?) => ok: | err: string': () => err(NO_NETWORK),
    /** Starts to take connections. */
    'listen(backlog?) => ok: | err: string': () => err(NO_NETWORK),
    /** Waits for a connection. */
    'accept => ok: socket | err: string': () => err(NO_NETWORK),
    /** The local port. */
    'port => number | err: string': () => err(NO_NETWORK),
  }),
)
