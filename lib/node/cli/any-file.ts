// Opens files for the `gab` command. Unlike `nodeIO`, it does not confine paths to a root, so they go straight to the
// operating system. Pipes can be opened as files too.

import { openSync, statSync } from 'node:fs'
import { Socket } from 'node:net'
import { isAbsolute, sep } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { ByteStream, type Device } from '../../builtins/streams/byte-stream.js'
import { flagsFor, openFile, type Opener } from '../io/files.js'
import { releaseWhenCollected } from '../io/finalizers.js'
import type { Holdings } from '../io/holdings.js'
import { StreamDevice } from '../io/node-stream.js'
import { codeOf } from '../io/problems.js'
import { checkPath, tryTo } from '../io/root.js'

const POLL_MS = 10

/**
 * `standard` holds the devices for descriptors 0, 1 and 2. They are reused because the operating system cannot reopen
 * those descriptors by path when they are sockets.
 */
export function openerOfAnyFile(holdings: Holdings, standard: readonly (() => Device)[]): Opener {
  const cwd = process.cwd()

  function openPipe(path: string, mode: string): ByteStream | Promise<ByteStream> {
    try {
      return streamOver(openSync(path, flagsFor(mode)), path, mode)
    } catch (thrown) {
      // Nobody reads the pipe yet.
      if (codeOf(thrown) === 'ENXIO') return delay(POLL_MS).then(() => openPipe(path, mode))
      throw thrown
    }
  }

  function streamOver(fd: number, path: string, mode: string): ByteStream {
    const socket = new Socket({ fd, readable: mode[0] === 'r', writable: mode !== 'r' })
    const device = new StreamDevice(socket)
    const handle = {
      release: (): void => {
        holdings.delete(handle)
        socket.destroy()
      },
    }
    const stream = new ByteStream(
      { read: () => device.read(), write: (bytes) => device.write(bytes), close: handle.release },
      path,
    )
    holdings.add(handle)
    releaseWhenCollected(stream, handle)
    return stream
  }

  return (path, mode) => {
    checkPath(path)
    const stats = tryTo(() => statSync(path))
    const number = Number(
      /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1] ?? ['/dev/stdin', '/dev/stdout', '/dev/stderr'].indexOf(path),
    )
    const isPipe = stats?.isFIFO() || (stats?.isSocket() && number >= 0)
    if (!isPipe)
      return openFile(isAbsolute(path) || sep !== '/' ? path : `${cwd}/${path}`, flagsFor(mode), mode, path, holdings)
    if (standard[number]) return new ByteStream(standard[number](), path)
    return stats?.isFIFO() ? openPipe(path, mode) : streamOver(number, path, mode)
  }
}
