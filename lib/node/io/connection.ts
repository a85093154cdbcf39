// One TCP or TLS connection.

import type { Socket } from 'node:net'
import type { Chunk } from '../../builtins/streams/byte-stream.js'
import type { Holdings } from './holdings.js'
import { DELIVERED_AT_ONCE, linger } from './linger.js'
import { StreamDevice } from './node-stream.js'
import { describeProblem } from './problems.js'

/** TCP keep-alive lets the operating system eventually detect a peer that vanished without closing. */
const KEEP_ALIVE_MS = 60_000

export class Connection {
  private readonly device: StreamDevice
  private readonly peer: string
  /** How many bytes had been received when the script last sent. */
  private readAtLastWrite = 0
  private isClosed = false
  private mayHaveLost = false

  constructor(
    readonly socket: Socket,
    private readonly isClient: boolean,
    private readonly holdings: Holdings,
  ) {
    this.device = new StreamDevice(socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS))
    this.peer = `${socket.remoteAddress}:${socket.remotePort}`
  }

  read(): Chunk | Promise<Chunk> {
    return this.device.read()
  }

  write(bytes: Uint8Array): Promise<void> {
    this.readAtLastWrite = this.socket.bytesRead
    return this.device.write(bytes)
  }

  shutdown(): Promise<void> {
    return this.device.shutdown()
  }

  /** Closes without waiting for the peer, so it throws only for a failure that is already known. */
  close(): void {
    if (this.isClosed) return
    this.isClosed = true
    // Decide whether a later failure could mean lost data. A small write counts as delivered if the peer has replied
    // since. A server's small write is never reported, because a client that leaves before the reply has abandoned it.
    const { bytesWritten, bytesRead } = this.socket
    this.mayHaveLost =
      bytesWritten > DELIVERED_AT_ONCE || (this.isClient && bytesWritten > 0 && bytesRead === this.readAtLastWrite)
    this.device.stopReading()
    linger(this.socket, (problem) => this.reportLoss(problem))
    if (this.mayHaveLost) this.device.checkDelivery()
  }

  /** Like `close`, for when there is no script to throw to. A failure goes to `reportLoss` instead. */
  release(): void {
    try {
      this.close()
    } catch (thrown) {
      this.reportLoss(describeProblem(thrown))
    }
  }

  private reportLoss(problem: string): void {
    if (this.mayHaveLost) this.holdings.reportLoss(`what was sent to ${this.peer} may not all have arrived: ${problem}`)
  }
}
