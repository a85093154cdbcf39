// `npm run test:soak`: a Gab echo server, on TCP and TLS, serves 20,000 clients over loopback. A third of them leave at a
// bad moment. It must end with its descriptors and its heap where they began. Linux only: it counts in /proc.

import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import net from 'node:net'
import { text } from 'node:stream/consumers'
import { setTimeout as delay } from 'node:timers/promises'
import tls from 'node:tls'
import { Gab } from 'gab-lang'
import { nodeIO } from 'gab-lang/node'
import { generate } from 'selfsigned'

const HOST = '127.0.0.1'
const CLIENTS = 20_000
const TO_WARM_UP = 1200
const AT_ONCE = 24
const HEAP_SLACK = 2 * 2 ** 20

// A client whose reply cannot be written makes its fiber panic, with the socket left open.
const SERVER = `
  echo = client => do
    (status line) = client.until '\\n'
    status.!.then(() => client.close).else(() => do client.write(line + '\\n'.to\\b).unwrap; echo.(client) end)
  end
  accept = server => do Fibers.make(echo, server.accept.unwrap); accept.(server) end
  listen = (protocol pems*) => do
    server = IO.Sockets.make(protocol).unwrap
    server.bind('${HOST}', 0, pems*).unwrap
    server.listen.unwrap
    Fibers.make(accept, server)
    server.port
  end
  ready.(listen.(tcp:), listen.(tcp\\tls: cert key))`

async function serve({ cert, key }) {
  const gab = new Gab({ extensions: [nodeIO({ net: true })], onPanic() {} })
  process.on('disconnect', () => gab.close())
  process.on('message', async () => {
    await delay(2500)
    for (let round = 0; round < 3; round++) await delay(20, globalThis.gc())
    process.send({ descriptors: readdirSync('/proc/self/fd').length, heap: process.memoryUsage().heapUsed })
  })
  const ready = (...ports) => void process.send(ports)
  await assert.rejects(gab.runAsync(SERVER, { bindings: { cert, key, ready } }), { code: 'aborted' })
}

async function visit(number, [plainPort, securePort], secureContext) {
  const isSecure = number % 2 === 1
  const options = { host: HOST, port: isSecure ? securePort : plainPort, allowHalfOpen: true }
  const raw = net.connect(options).on('error', () => {})
  const connected = () =>
    isSecure ? tls.connect({ ...options, socket: raw, secureContext }).on('error', () => {}) : raw
  await once(raw, 'connect')
  const line = `client ${number}\n`
  if (number % 3 !== 0) return assert.equal(await text(connected().end(line)), line)

  const writeThen = (bytes, leave) => new Promise((resolve) => connected().write(bytes, resolve)).then(leave)
  const departures = [
    () => raw.destroy(),
    () => raw.resetAndDestroy(),
    () => raw.end('\x16\x03\x01').resume(),
    () => writeThen('half a li', () => raw.destroy()),
    () => writeThen(line.repeat(200), () => raw.destroy()),
  ]
  await departures[Math.floor(number / 6) % departures.length]()
}

async function soak() {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: HOST }] }]
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'soak' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions,
  })
  const shell = ['-c', 'ulimit -n 512; exec "$@"', 'bash', process.execPath, '--expose-gc']
  const server = fork(import.meta.filename, [JSON.stringify({ cert, key })], { execPath: 'bash', execArgv: shell })
  const [ports] = await once(server, 'message')
  const secureContext = tls.createSecureContext({ ca: cert })

  async function afterServing(count) {
    let next = 0
    const client = async () => {
      while (next < count) await visit(next++, ports, secureContext)
    }
    await Promise.all(Array.from({ length: AT_ONCE }, client))
    server.send('measure')
    return (await once(server, 'message'))[0]
  }

  try {
    const { descriptors } = await afterServing(0)
    const { heap } = await afterServing(TO_WARM_UP)
    const end = await afterServing(CLIENTS)
    const mb = (bytes) => (bytes / 2 ** 20).toFixed(1)
    console.log(
      `${CLIENTS} clients: descriptors ${descriptors} to ${end.descriptors}, heap ${mb(heap)} to ${mb(end.heap)} MB`,
    )
    assert.equal(end.descriptors, descriptors)
    assert.ok(end.heap < heap + HEAP_SLACK, 'the heap has grown')
  } finally {
    server.disconnect()
  }
  assert.deepEqual(await once(server, 'exit'), [0, null])
}

await (process.send ? serve(JSON.parse(process.argv[2])) : soak())
