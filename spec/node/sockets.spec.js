import { spawn } from 'node:child_process'
import dgram from 'node:dgram'
import { once } from 'node:events'
import net from 'node:net'
import { PassThrough, Readable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import tls from 'node:tls'
import { nodeStream } from 'gab-lang/node'
import { generate } from 'selfsigned'
import { delay, failureOf, inOwnProcess, PROJECT, rejectionOf } from '../support/helpers.js'
import { cleanups, CONNECT, HOST, LISTEN, peer, run, sessionWith } from '../support/network.js'

test('bytes that arrive one at a time are all there, once', async () => {
  const port = await peer(async (socket) => {
    for (const byte of Buffer.from('héllo\r\n12345é')) await delay(1, socket.setNoDelay().write(Buffer.of(byte)))
    socket.end()
  })
  const source = `${CONNECT} (s.until('\\r\\n').unwrap.as\\s.unwrap, s.stream\\recv(2).unwrap.len, s.stream\\recv(99), s.read, s.stream\\recv)`
  expect(await run(source, { port })).toBe("('héllo', 2, err:, 'End of stream', '345é', err:, 'End of stream')")
})

test('recv with no count never waits, and close wakes a reader', async () => {
  const port = await peer(() => {})
  const source = `${CONNECT} reader = Fibers.make(() => s.stream\\recv 1); Fibers.sleep 1; (s.stream\\recv, s.close, reader.await.unwrap, s.write 1)`
  expect(await run(source, { port })).toBe(
    "(ok:, <gab\\binary 0x>, ok:, err:, 'Stream is closed', err:, 'Stream is closed')",
  )
})

test('a send waits for a peer that does not read, and then loses nothing', async () => {
  let client
  const port = await peer((socket) => (client = socket))
  let sent = 0
  const running = run(`${CONNECT} (1 -> 64).each(() => do s.stream\\send(chunk).unwrap; note.() end); s.close`, {
    port,
    chunk: new Uint8Array(2 ** 20),
    note: () => sent++,
  })
  await delay(200)
  expect(sent).toBeLessThan(32)
  expect((await buffer(client)).length).toBe(2 ** 26)
  await running
})

test('a peer that floods is held back, and until gives up on it', async () => {
  let written = 0
  const flood = function* () {
    for (; written < 2 ** 27; written += 2 ** 16) yield Buffer.alloc(2 ** 16)
  }
  const port = await peer((socket) => Readable.from(flood()).pipe(socket))
  const session = sessionWith({ port })
  await session.runAsync(`${CONNECT} s.stream\\recv 1; Fibers.sleep 200`)
  expect(written).toBeLessThan(2 ** 25)
  expect(await session.evalAsync("s.until('\\n').first")).toMatch(/^No delimiter within/)
})

test('failures answer err:', async () => {
  const [port, busy] = [
    await peer((socket) => socket.once('data', () => socket.resetAndDestroy())),
    await peer(() => {}),
  ]
  const unused = await sessionWith().evalAsync(`port = do ${LISTEN} end; server.close; port`)
  const fresh = 'IO.Sockets.make(tcp:).unwrap'
  const source = `${CONNECT} s <! 1
    taken = ${fresh}; taken.bind('${HOST}', busy)
    [[s.read] [s.write 1] [${fresh}.connect('${HOST}', unused)] [taken.listen 1] [s.connect('${HOST}', port)] [${fresh}.read] [${fresh}.accept] [${fresh}.listen] [${fresh}.port]]
      .map(result => result.(1))`
  expect(await sessionWith({ port, busy, unused }).evalAsync(source)).toEqual([
    'Connection reset',
    'Connection reset',
    'Connection refused',
    'Address already in use',
    'Socket is already connected',
    'Socket is not connected',
    'Socket is not listening',
    'Socket is not bound',
    'Socket has no port yet',
  ])
})

test.each([
  'IO.Sockets.make(ftp:)',
  "IO.Sockets.make(tcp:).unwrap.bind('', 0)",
  `IO.Sockets.make(udp:).unwrap.bind('${HOST}', 70000)`,
])('%s is a type-mismatch', (source) => {
  expect(failureOf(() => sessionWith().run(source)).code).toBe('type-mismatch')
})

test('a net function decides each address', async () => {
  const [port, other] = [await peer(() => {}), await peer(() => {})]
  const source = `[port other].map(p => IO.Sockets.make(tcp:).unwrap.connect('${HOST}', p).first).push(IO.Sockets.make(udp:).unwrap.bind('${HOST}', 0).first)`
  for (const net of [(host, asked) => host === HOST && asked === port, async (_host, asked) => asked === port]) {
    expect(await run(source, { port, other }, { net })).toBe("[nil: 'Permission denied' 'Permission denied']")
  }
})

test('a run that fails while it waits takes no connection or bytes with it', async () => {
  const session = sessionWith()
  const port = await session.evalAsync(LISTEN)
  await rejectionOf(session.evalAsync('server.accept', { limits: { timeMs: 5 } }))
  const client = net.connect({ host: HOST, port, allowHalfOpen: true })
  client.write('ab')
  await session.runAsync('s = server.accept.unwrap')
  await rejectionOf(session.evalAsync('s.read', { limits: { timeMs: 30 } }))
  client.end('c')
  await session.runAsync('s <! s.read.to\\upper; s.close')
  expect(await text(client)).toBe('ABC')
})

describe('TLS', () => {
  let cert, key
  beforeAll(async () => {
    const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: HOST }] }]
    ;({ cert, private: key } = await generate([{ name: 'commonName', value: 'test' }], {
      keySize: 2048,
      algorithm: 'sha256',
      extensions,
    }))
  })
  const SOCKET = 's = IO.Sockets.make(tcp\\tls:).unwrap;'

  test('connects to a peer whose certificate it is given, and to no other', async () => {
    const port = await peer((socket) => socket.end('secure'), tls.createServer({ cert, key }), 'secureConnection')
    expect(await run(`${SOCKET} (s.connect('${HOST}', port, cert), s.read)`, { port, cert })).toBe("(ok:, 'secure')")
    expect(await run(`${SOCKET} (s.connect('${HOST}', port), s.read)`, { port })).toMatch(
      /^\(err:, 'self.signed certificate.*', err:, 'Socket is not connected'\)$/,
    )
  })

  test('serves, and outlives a client that does not speak it', async () => {
    const session = sessionWith({ cert, key })
    const port = await session.evalAsync(
      `${SOCKET} s.bind('${HOST}', 0, cert, key.to\\b).unwrap; s.listen.unwrap; s.port`,
    )
    const serving = session.runAsync("c = s.accept.unwrap; c <! c.until('\\n').unwrap; c.close")
    await once(net.connect(port, HOST).end('plain text, not a handshake').resume(), 'close')
    const client = tls.connect({ host: HOST, port, ca: cert })
    client.write('echo\n')
    expect(await text(client)).toBe('echo')
    await serving
    expect(await run(`${SOCKET} s.bind('${HOST}', 0, 'no', 'pem'); s.listen.ok`)).toBe('false:')
  })
})

test('UDP sends and receives datagrams, connected or only bound', async () => {
  const other = dgram
    .createSocket('udp4')
    .on('message', (bytes, from) => other.send(`${bytes}!`, from.port, from.address))
  await once(other.bind(0, HOST), 'listening')
  cleanups.push(() => other.close())
  const source = `
    make = () => IO.Sockets.make(udp:).unwrap
    (a b c) = (make.(), make.(), make.())
    a.connect('${HOST}', port).unwrap; a <! 'ping'
    b.bind('${HOST}', 0).unwrap; c.connect('${HOST}', b.port).unwrap; c <! 'hi'
    b <! (b.stream\\recv(2).unwrap + '?'.to\\b)
    [a.stream\\recv(5).unwrap, c.stream\\recv(3).unwrap].map(bytes => bytes.as\\s.unwrap).push(make.().bind('${HOST}', port).first, a.close)`
  expect(await run(source, { port: other.address().port })).toBe("['ping!' 'hi?' 'Address already in use' ok:]")
})

test('a UDP send does not outwait a close', async () => {
  const source = `
    (a b) = (IO.Sockets.make(udp:).unwrap, IO.Sockets.make(udp:).unwrap)
    a.bind('${HOST}', 0).unwrap; b.connect('${HOST}', a.port).unwrap; b <! 'x'; a.stream\\recv 1
    sender = Fibers.make(() => a.write 'y'); Fibers.make(() => a.close); sender.await.unwrap`
  expect(await run(source)).toBe("(err:, 'Stream is closed')")
})

test('Node streams and standard input are streamables', async () => {
  const both = new PassThrough()
  const source =
    "both <! IO.stdin.read <! lines.until('\\n').unwrap; (both.stream\\recv(3).unwrap.as\\s, lines.write 1, both.close)"
  const globals = { both: nodeStream(both), lines: nodeStream(Readable.from(['b', 'c\nd'])) }
  expect(await run(source, globals, { stdin: Readable.from([Buffer.from('a')]) })).toBe(
    "(ok:, 'abc', err:, 'Stream is not open for writing', ok:)",
  )
  expect(both.writableEnded).toBe(true)
})

test('close lets the process exit', async () => {
  const source = `port = do ${LISTEN} end; ${CONNECT} IO.Sockets.make(udp:).unwrap.bind('${HOST}', 0); Fibers.make(() => s.read); ready.(); Fibers.sleep 1e9`
  const code = await inOwnProcess(`
    const gab = new Gab({ extensions: [nodeIO({ net: true })], globals: { ready: () => void setTimeout(() => gab.close(), 20) } })
    return codeOf(() => gab.evalAsync(${JSON.stringify(source)}))`)
  expect(code).toBe('aborted')
})

test('the example key-value server serves fifty clients at once', async () => {
  const server = spawn(process.execPath, ['dist/esm/gab.js', 'run', 'docs/examples/kv-server.gab'], { cwd: PROJECT })
  cleanups.push(() => server.kill())
  const port = Number(/\d+/.exec((await once(server.stdout, 'data'))[0]))
  const talk = (lines) => text(net.connect({ host: HOST, port, allowHalfOpen: true }).end(lines))

  const replies = await Promise.all(
    Array.from({ length: 50 }, (_, id) => talk(`SET k${id} value ${id}\r\nGET k${id}\n`)),
  )
  expect(replies).toEqual(replies.map((_, id) => `OK\nvalue ${id}\n`))
  expect(await talk(Buffer.from('GET k7\nDEL k7\nGET k7\nGET\nPUT a\n\n\xff\n', 'latin1'))).toBe(
    'value 7\nOK\nMISSING\nERROR\nERROR\nERROR\nERROR\n',
  )
})
