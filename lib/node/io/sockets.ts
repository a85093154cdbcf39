// The builtins for sockets. Each address is checked with the host's `net` option before any system call is made for it.

import { textOf } from '../../base/errors.js'
import { allocate } from '../../base/meter.js'
import { answerErr, answerOk, define, IMPURE, variadic } from '../../builtins/define.js'
import { attempt, ByteStream, CLOSED, type Device } from '../../builtins/streams/byte-stream.js'
import { outcome, Sockets, socketType } from '../../builtins/streams/streams.js'
import type { Builtin } from '../../runtime/builtin.js'
import { resumable, type Steps } from '../../runtime/continuation.js'
import type { Result } from '../../runtime/machine.js'
import { askHost } from '../../scheduler/interpreter.js'
import { awaited, isPromiseLike, waitFor } from '../../scheduler/waits.js'
import { Binary } from '../../values/binary.js'
import { intern, NIL, OK, type Message } from '../../values/message.js'
import { check, integerBetween, optional, parameter, takes } from '../../values/parameters.js'
import type { Parameter } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { watchSocket } from './finalizers.js'
import type { Holdings, Releasable } from './holdings.js'
import { TcpEndpoint } from './tcp.js'
import { UdpEndpoint } from './udp.js'

export interface Address {
  readonly host: string
  readonly port: number
}

/** A socket of one protocol. An error that it throws reaches the script as `(err: text)`. */
export interface Endpoint extends Device, Releasable {
  readonly port: number | undefined
  connect(address: Address, trusted?: string): Promise<void>
  bind(address: Address, cert?: string, key?: string): void | Promise<void>
  listen(backlog: number): Promise<void>
  accept(): Endpoint | Promise<void>
}

const SOCKET_BYTES = 4000
const [TCP, TLS, UDP] = ['tcp', 'tcp\\tls', 'udp'].map(intern)

const aProtocol = parameter<Message>(
  'tcp:, tcp\\tls: or udp:',
  (value) => value === TCP || value === TLS || value === UDP,
)
// An empty host is rejected because it means every interface, which would bypass a `net` function that checks names.
const aHost = parameter<string>(
  'a host name or address',
  (value) => typeof value === 'string' && value.length <= 255 && /^[^\0\s]+$/.test(value),
)
const aPort = integerBetween(0, 65_535)
const somePem: Parameter<string | null> = optional(
  {
    description: 'PEM text, as a string or binary',
    read: (value) =>
      value instanceof Binary ? new TextDecoder().decode(value.bytes) : typeof value === 'string' ? value : undefined,
  },
  null,
)

export function socketBuiltins(allows: (host: string, port: number) => unknown, holdings: Holdings): Builtin[] {
  /** `connect` and `bind`: a host, a port, and perhaps PEM texts. */
  function atAddress(
    self: ByteStream,
    args: readonly Value[],
    act: (endpoint: Endpoint, address: Address, pems: (string | undefined)[]) => unknown,
  ): Result {
    const address = { host: check(aHost, args[0], 1), port: check(aPort, args[1], 2) }
    const pems = [3, 4].map((position) => check(somePem, args[position - 1], position) ?? undefined)
    const proceed = (isAllowed: unknown): Result =>
      isAllowed ? perform(self, (endpoint) => act(endpoint, address, pems)) : answerErr('Permission denied')
    const verdict = askHost(() => allows(address.host, address.port))
    return isPromiseLike(verdict) ? waitFor(verdict, proceed) : proceed(verdict)
  }

  return [
    ...define(Sockets, IMPURE, {
      make: takes([aProtocol], (_self, protocol) => {
        return answerOk(
          socket(
            protocol === UDP ? new UdpEndpoint(holdings) : new TcpEndpoint(protocol === TLS, holdings),
            protocol.name,
          ),
        )
      }),
    }),

    ...define(socketType, IMPURE, {
      connect: variadic((self, args) =>
        atAddress(self, args, (endpoint, address, [trusted]) => endpoint.connect(address, trusted)),
      ),
      bind: variadic((self, args) =>
        atAddress(self, args[0] === NIL ? args.with(0, '::1') : args, (endpoint, address, [cert, key]) =>
          endpoint.bind(address, cert, key),
        ),
      ),
      listen: takes([optional(integerBetween(0, 65_535), 511)], (self, backlog) =>
        perform(self, (endpoint) => endpoint.listen(backlog)),
      ),
      accept: (self) => resumable(accept(self)),
      port: (self) =>
        self.isClosed ? answerErr(CLOSED) : ((self.device as Endpoint).port ?? answerErr('Socket has no port yet')),
    }),
  ]
}

function socket(endpoint: Endpoint, protocol: string): Value {
  allocate(SOCKET_BYTES)
  const stream = new ByteStream(endpoint, protocol)
  watchSocket(stream, endpoint)
  return socketType.wrap(stream)
}

function perform(stream: ByteStream, act: (endpoint: Endpoint) => unknown): Result {
  if (stream.isClosed) return answerErr(CLOSED)
  return outcome(
    attempt(() => act(stream.device as Endpoint)),
    () => OK,
  )
}

function* accept(listener: ByteStream): Steps {
  while (!listener.isClosed) {
    let next: Endpoint | Promise<void>
    try {
      next = (listener.device as Endpoint).accept()
    } catch (thrown) {
      return answerErr(textOf(thrown))
    }
    if (!isPromiseLike(next)) return answerOk(socket(next, listener.label))
    yield* awaited(next)
  }
  return answerErr(CLOSED)
}
