// UDP sockets. Each send is one datagram, and each read takes one.

import dgram from 'node:dgram'
import net from 'node:net'
import { CLOSED, type Chunk } from '../../builtins/streams/byte-stream.js'
import { NO_BYTES } from '../../builtins/streams/chunks.js'
import { stopWatchingSocket } from './finalizers.js'
import type { Holdings } from './holdings.js'
import { readyOrClosed } from './node-stream.js'
import { NOT_SECURE, problem } from './problems.js'
import type { Address, Endpoint } from './sockets.js'
import { UnfinishedWrites } from './unfinished-writes.js'

/** UDP has no backpressure, so datagrams beyond this many unread bytes are dropped, as the kernel would drop them. */
const MAX_UNREAD = 2 ** 20
const DATAGRAM_OVERHEAD = 256

export class UdpEndpoint implements Endpoint {
  readonly hasDatagrams = true
  private socket: dgram.Socket | undefined
  private isConnected = false
  private readonly inbox: { bytes: Uint8Array; from: dgram.RemoteInfo }[] = []
  private inboxSize = 0
  /** A socket that is bound but not connected sends to the sender of the last datagram that it read. */
  private lastSender: dgram.RemoteInfo | undefined
  private readonly writes = new UnfinishedWrites(problem)
  private failure: unknown
  private wakeReader: (() => void) | undefined

  constructor(private readonly holdings: Holdings) {}

  get port(): number | undefined {
    try {
      return this.socket?.address().port
    } catch {
      return undefined
    }
  }

  async connect({ host, port }: Address, cert?: string): Promise<void> {
    if (cert !== undefined) throw new Error(NOT_SECURE)
    if (this.isConnected) throw new Error('Socket is already connected')
    await this.prepare(host, 'connect', (socket) => socket.connect(port, host))
    this.isConnected = true
  }

  async bind({ host, port }: Address, cert?: string): Promise<void> {
    if (cert !== undefined) throw new Error(NOT_SECURE)
    if (this.socket) throw new Error('Socket is already bound')
    await this.prepare(host, 'listening', (socket) => socket.bind(port, host))
  }

  listen(): never {
    throw new Error('A UDP socket has no connections to listen for')
  }

  accept(): never {
    return this.listen()
  }

  read(isMore: boolean): Chunk | Promise<Chunk> {
    if (!this.socket) throw new Error('Socket is not bound')
    const datagram = this.inbox.at(0)
    if (datagram) {
      const { address, port } = datagram.from
      if (isMore && (address !== this.lastSender?.address || port !== this.lastSender.port))
        throw new Error('End of datagram, and the next is from another sender')
      this.inbox.shift()
      this.inboxSize -= datagram.bytes.length + DATAGRAM_OVERHEAD
      this.lastSender = datagram.from
      return datagram.bytes
    }
    const { failure } = this
    this.failure = undefined
    if (failure) throw problem(failure)
    return new Promise((resolve) => (this.wakeReader = (): void => resolve(NO_BYTES)))
  }

  write(bytes: Uint8Array): Promise<void> {
    const { socket, isConnected, lastSender } = this
    return this.writes.track((done) => {
      if (socket && isConnected) socket.send(bytes, done)
      else if (socket && lastSender) socket.send(bytes, lastSender.port, lastSender.address, done)
      else done(new Error('Socket is not connected'))
    })
  }

  close(): void {
    this.release()
  }

  release(): void {
    if (this.holdings.delete(this)) this.socket?.close()
    this.socket = undefined
    this.writes.failAll(new Error(CLOSED))
    stopWatchingSocket(this)
  }

  private async prepare(host: string, event: string, begin: (socket: dgram.Socket) => void): Promise<void> {
    const isNew = !this.socket
    const socket = (this.socket ??= this.create(host))
    try {
      await readyOrClosed(socket, event, () => begin(socket))
    } catch (thrown) {
      if (isNew) this.release()
      this.failure = undefined
      throw problem(thrown)
    }
  }

  private create(host: string): dgram.Socket {
    this.holdings.add(this)
    return dgram
      .createSocket(net.isIPv6(host) ? 'udp6' : 'udp4')
      .on('message', (bytes, from) => {
        if (this.inboxSize >= MAX_UNREAD) return
        this.inbox.push({ bytes, from })
        this.inboxSize += bytes.length + DATAGRAM_OVERHEAD
        this.wakeReader?.()
      })
      .on('error', (error) => {
        this.failure = error
        this.wakeReader?.()
      })
  }
}
