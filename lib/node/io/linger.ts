// Closing a connection without losing what was sent. The system resets a closed connection if the peer sends any more,
// and throws away what it had not yet delivered. So a connection stays open, and reads, until the peer has closed too.

import type { Socket } from 'node:net'
import { describeProblem } from './problems.js'

/** This many bytes are there at once, and a peer reads them in a go or two. */
export const DELIVERED_AT_ONCE = 2 ** 13

const AFTER_FEW_BYTES = { quietMs: 2000, totalMs: 5000 }
const AFTER_MANY_BYTES = { quietMs: 15_000, totalMs: 600_000 }

/** It keeps the process alive meanwhile. `onLoss` is told if the bytes may not have arrived. */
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
