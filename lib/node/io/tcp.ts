// TCP and TLS sockets. One socket becomes either a connection or a listener, as in the BSD interface.

import net from 'node:net'
import tls from 'node:tls'
import type { Chunk } from '../../builtins/streams/byte-stream.js'
import { Connection } from './connection.js'
import { stopWatchingSocket, sweepLater } from './finalizers.js'
import type { Holdings } from './holdings.js'
import { readyOrClosed } from './node-stream.js'
import { NOT_SECURE, problem } from './problems.js'
import type { Address, Endpoint } from './sockets.js'

/** New connections are refused once this many, or the backlog if that is larger, are waiting to be accepted. */
const MIN_UNACCEPTED = 1024
const HANDSHAKE_MS = 30_000

export class TcpEndpoint implements Endpoint {
  /** Set from when it starts to connect. */
  private socket: net.Socket | undefined
  private connection: Connection | undefined
  private bound: (Address & { cert?: string; key?: string }) | undefined
  private server: net.Server | undefined
  /** The server's connections that are in their TLS handshake, by their peer. */
  private readonly greeting = new Map<string, net.Socket>()
  private readonly unaccepted: TcpEndpoint[] = []
  private arrival: { promise: Promise<void>; announce: () => void } | undefined

  constructor(
    private readonly isSecure: boolean,
    private readonly holdings: Holdings,
  ) {}

  get port(): number | undefined {
    return this.server ? (this.server.address() as net.AddressInfo | null)?.port : this.socket?.localPort
  }

  /** The certificate is always verified: against `trusted` if that is given, and otherwise against the system's authorities. */
  async connect({ host, port }: Address, trusted?: string): Promise<void> {
    this.checkUnused()
    if (trusted !== undefined && !this.isSecure) throw new Error(NOT_SECURE)
    const { host: localAddress, port: localPort, cert, key } = this.bound ?? {}
    const options = { host, port, allowHalfOpen: true, localAddress, localPort }
    const servername = net.isIP(host) ? undefined : host
    // With a partial chain allowed, what is trusted may be the server's own certificate, whoever has signed it.
    const trust = { ca: trusted, allowPartialTrustChain: trusted !== undefined, rejectUnauthorized: true }
    const socket = this.isSecure ? tls.connect({ ...options, ...trust, servername, cert, key }) : net.connect(options)
    this.hold(socket)
    try {
      await readyOrClosed(socket, this.isSecure ? 'secureConnect' : 'connect')
      this.connection = new Connection(socket, true, this.holdings)
    } catch (thrown) {
      this.release()
      throw problem(thrown)
    }
  }

  bind(address: Address, cert?: string, key?: string): void {
    this.checkUnused()
    if (this.isSecure && (cert === undefined || key === undefined))
      throw new Error('A TLS socket needs a certificate and a key to bind')
    if (!this.isSecure && cert !== undefined) throw new Error(NOT_SECURE)
    this.bound = { ...address, cert, key }
  }

  async listen(backlog: number): Promise<void> {
    this.checkUnused()
    if (!this.bound) throw new Error('Socket is not bound')
    const { host, port, cert, key } = this.bound
    const greet = (socket: net.Socket): void => this.greet(socket, backlog)
    try {
      const server = this.isSecure ? this.secureServer(cert, key, greet) : net.createServer(greet)
      this.server = server.on('error', () => {})
      this.holdings.add(this)
      await readyOrClosed(server.listen({ host, port, backlog }), 'listening')
    } catch (thrown) {
      this.release()
      throw problem(thrown)
    }
  }

  /**
   * Returns the next connection, or a promise that resolves when it is worth asking again. The promise carries no
   * connection, so none is lost if the waiting run fails.
   */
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

  shutdown(): Promise<void> {
    return this.connected().shutdown()
  }

  close(): void {
    try {
      this.connection?.close()
    } finally {
      this.release()
    }
  }

  release(): void {
    if (this.connection) this.connection.release()
    else this.socket?.destroy()
    this.server?.close()
    this.socket = this.server = undefined
    for (const socket of this.greeting.values()) socket.destroy()
    for (const connection of this.unaccepted.splice(0)) connection.release()
    this.announceArrival()
    this.holdings.delete(this)
    stopWatchingSocket(this)
  }

  /** Half-open connections are allowed only after the handshake, so one whose client leaves earlier is closed. */
  private secureServer(
    cert: string | undefined,
    key: string | undefined,
    greet: (socket: net.Socket) => void,
  ): net.Server {
    return tls
      .createServer({ cert, key, handshakeTimeout: HANDSHAKE_MS }, greet)
      .on('tlsClientError', (_error, socket) => socket.destroy())
      .on('connection', (socket: net.Socket) => {
        const peer = peerOf(socket)
        this.greeting.set(peer, socket)
        socket.on('close', () => this.greeting.get(peer) === socket && this.greeting.delete(peer))
      })
  }

  private greet(socket: net.Socket, backlog: number): void {
    this.greeting.delete(peerOf(socket))
    socket.allowHalfOpen = true
    const accepted = new TcpEndpoint(this.isSecure, this.holdings)
    accepted.hold(socket)
    accepted.connection = new Connection(socket, false, this.holdings)
    if (!this.server || this.unaccepted.length >= Math.max(backlog, MIN_UNACCEPTED)) return accepted.release()
    this.unaccepted.push(accepted)
    this.announceArrival()
  }

  private hold(socket: net.Socket): void {
    this.holdings.add(this)
    this.socket = socket.on('error', () => {})
    // 'end' fires only after all input is read, so unread bytes also suggest that the script has dropped the socket.
    socket.once('end', () => sweepLater(this)).once('close', () => stopWatchingSocket(this))
    setTimeout(() => socket.readableLength > 0 && sweepLater(this), 1000).unref()
  }

  private announceArrival(): void {
    this.arrival?.announce()
    this.arrival = undefined
  }

  private connected(): Connection {
    if (this.connection) return this.connection
    throw new Error('Socket is not connected')
  }

  private checkUnused(): void {
    if (this.socket || this.server)
      throw new Error(this.socket ? 'Socket is already connected' : 'Socket is already listening')
  }
}

function peerOf({ remoteAddress, remotePort }: net.Socket): string {
  return `${remoteAddress} ${remotePort}`
}
