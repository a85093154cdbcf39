// Lingering close: closes a connection without losing what was sent. If the peer sends to a closed connection, the
// operating system resets it and discards any data not yet delivered. So the connection stays open, and keeps reading,
// until the peer has closed its side too.

import type { Socket } from 'node:net'
import { describeProblem } from './problems.js'

/** Up to this many bytes are assumed to arrive at once, and to take the peer only one or two reads. */
export const DELIVERED_AT_ONCE = 2 ** 13

const AFTER_FEW_BYTES = { quietMs: 2000, totalMs: 5000 }
const AFTER_MANY_BYTES = { quietMs: 15_000, totalMs: 600_000 }

/** Closes `socket` once the peer has, keeping the process alive until then. Calls `onLoss` if data may be lost. */
export function linger(socket: Socket, onLoss: (problem: string) => void): void {
  if (socket.destroyed) return
  if (socket.bytesWritten === 0) return socket.destroySoon()
  const isMany = socket.bytesWritten > DELIVERED_AT_ONCE
  const { quietMs, totalMs } = isMany ? AFTER_MANY_BYTES : AFTER_FEW_BYTES
  const giveUp = (isSuspect: boolean): void => {
    if (isSuspect) onLoss('the peer did not close its side')
    socket.destroy()
  }
  const [quiet, total] = [setTimeout(giveUp, quietMs, isMany), setTimeout(giveUp, totalMs, true)]
  socket
    .on('data', () => quiet.refresh())
    .on('error', (error) => onLoss(describeProblem(error)))
    .on('close', () => [quiet, total].forEach(clearTimeout))
    .resume()
  if (!socket.writableEnded) socket.end()
}
