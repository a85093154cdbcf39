// TCP and TLS sockets. One socket becomes either a connection or a listener, as in the BSD interface.

import net from 'node:net'
import tls from 'node:tls'
import type { Chunk } from '../../builtins/streams/byte-stream.js'
import { readyOrClosed, StreamDevice } from './node-stream.js'
import { problem } from './problems.js'
import type { Releasable } from './releasable.js'
import type { Address, Endpoint } from './sockets.js'

/** Connections past this many, or the backlog if that is more, are refused while the script accepts none. */
const MIN_UNACCEPTED = 1024
/** How long a closed connection goes on reading, so that unread input does not reset it before the peer has our last bytes. */
const LINGER_MS = 5000

export class TcpEndpoint implements Endpoint {
  private socket: net.Socket | undefined
  private device: StreamDevice | undefined
  private bound: (Address & { cert?: string; key?: string }) | undefined
  private server: net.Server | undefined
  private readonly unaccepted: TcpEndpoint[] = []
  private arrival: { promise: Promise<void>; announce: () => void } | undefined

  constructor(
    private readonly isSecure: boolean,
    private readonly open: Set<Releasable>,
  ) {}

  get port(): number | undefined {
    return this.server ? (this.server.address() as net.AddressInfo | null)?.port : this.socket?.localPort
  }

  /** The certificate is always verified: against `trusted` if that is given, and otherwise against the system's authorities. */
  async connect({ host, port }: Address, trusted?: string): Promise<void> {
    this.checkUnused()
    const options = { host, port, allowHalfOpen: true, localAddress: this.bound?.host, localPort: this.bound?.port }
    const servername = net.isIP(host) ? undefined : host
    const socket = this.isSecure
      ? tls.connect({ ...options, servername, ca: trusted, rejectUnauthorized: true })
      : net.connect(options)
    this.hold(socket)
    try {
      await readyOrClosed(socket, this.isSecure ? 'secureConnect' : 'connect')
      this.device = new StreamDevice(socket)
    } catch (thrown) {
      this.release()
      throw problem(thrown)
    }
  }

  bind(address: Address, cert?: string, key?: string): void {
    this.checkUnused()
    if (this.isSecure && (cert === undefined || key === undefined))
      throw new Error('A TLS socket needs a certificate and a key to bind')
    this.bound = { ...address, cert, key }
  }

  async listen(backlog: number): Promise<void> {
    this.checkUnused()
    if (!this.bound) throw new Error('Socket is not bound')
    const { host, port, cert, key } = this.bound
    const greet = (socket: net.Socket): void => this.greet(socket, backlog)
    try {
      const server = this.isSecure
        ? tls.createServer({ cert, key, allowHalfOpen: true }, greet)
        : net.createServer({ allowHalfOpen: true }, greet)
      if (this.isSecure) server.on('connection', (socket: net.Socket) => this.track(socket))
      this.server = server.on('error', () => {})
      this.open.add(this)
      await readyOrClosed(server.listen({ host, port, backlog }), 'listening')
    } catch (thrown) {
      this.release()
      throw problem(thrown)
    }
  }

  /** The next connection, or a promise that says when to ask again. So a run that fails while it waits takes no connection with it. */
  accept(): TcpEndpoint | Promise<void> {
    if (!this.server) throw new Error('Socket is not listening')
    const connection = this.unaccepted.shift()
    if (connection) return connection
    if (!this.arrival) {
      let announce!: () => void
      this.arrival = { promise: new Promise((resolve) => (announce = resolve)), announce }
    }
    return this.arrival.promise
  }

  read(): Chunk | Promise<Chunk> {
    return this.connected().read()
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.connected().write(bytes)
  }

  close(): void {
    const { socket, device } = this
    if (!socket || !device || socket.destroyed) return this.release()
    device.stopReading()
    const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref()
    socket.on('close', () => clearTimeout(timer))
    socket.end().resume().unref()
  }

  release(): void {
    this.socket?.destroy()
    this.server?.close()
    this.socket = this.server = undefined
    for (const connection of this.unaccepted.splice(0)) connection.release()
    this.announceArrival()
    this.open.delete(this)
  }

  private greet(socket: net.Socket, backlog: number): void {
    const connection = new TcpEndpoint(this.isSecure, this.open)
    connection.hold(socket)
    connection.device = new StreamDevice(socket)
    if (!this.server || this.unaccepted.length >= Math.max(backlog, MIN_UNACCEPTED)) return connection.release()
    this.unaccepted.push(connection)
    this.announceArrival()
  }

  private hold(socket: net.Socket): void {
    this.socket = socket.setNoDelay(true).on('error', () => {})
    this.track(socket)
  }

  /** Also for connections still in their TLS handshake, which would otherwise keep the process alive. */
  private track(socket: net.Socket): void {
    const handle = { release: (): void => void socket.destroy() }
    this.open.add(handle)
    socket.on('close', () => this.open.delete(handle))
  }

  private announceArrival(): void {
    this.arrival?.announce()
    this.arrival = undefined
  }

  private connected(): StreamDevice {
    if (this.device) return this.device
    throw new Error('Socket is not connected')
  }

  private checkUnused(): void {
    if (this.socket || this.server)
      throw new Error(this.socket ? 'Socket is already connected' : 'Socket is already listening')
  }
}
