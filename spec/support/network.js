import { once } from 'node:events'
import net from 'node:net'
import { Gab } from 'gab-lang'
import { nodeIO } from 'gab-lang/node'
import { showAll } from './cases.js'

export const HOST = '127.0.0.1'
export const CONNECT = `s = IO.Sockets.make(tcp:).unwrap; s.connect('${HOST}', port).unwrap;`
export const LISTEN = `server = IO.Sockets.make(tcp:).unwrap; server.bind('${HOST}', 0).unwrap; server.listen(8).unwrap; server.port`

export const cleanups = []
afterEach(() => cleanups.splice(0).forEach((cleanup) => cleanup()))

export function sessionWith(globals, grants = { net: true }) {
  const gab = new Gab({ globals, extensions: [nodeIO(grants)] })
  cleanups.push(() => gab.close())
  return gab.session()
}

export const run = async (source, globals, grants) => showAll(await sessionWith(globals, grants).runAsync(source))

/** Starts a Node peer, and answers its port. */
export async function peer(onConnection, server = net.createServer(), event = 'connection') {
  server.on(event, (socket) => {
    cleanups.push(() => socket.destroy())
    onConnection(socket.on('error', () => {}))
  })
  await once(server.listen(0, HOST), 'listening')
  cleanups.push(() => server.close())
  return server.address().port
}
