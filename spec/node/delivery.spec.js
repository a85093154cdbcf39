// Bytes that were accepted are delivered or reported, bytes that arrived wait for their reader, and nothing stays open.

import { spawn } from 'node:child_process'
import dgram from 'node:dgram'
import { once } from 'node:events'
import net from 'node:net'
import { Duplex, PassThrough, Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import tls from 'node:tls'
import { createGzip, gunzipSync } from 'node:zlib'
import { webStream } from 'gab-lang'
import { nodeStream } from 'gab-lang/node'
import { generate } from 'selfsigned'
import { delay, inOwnProcess, node, onLinux, until } from '../support/helpers.js'
import { cleanups, CONNECT, HOST, LISTEN, peer, run, sessionWith } from '../support/network.js'

describe('streams of the host', () => {
  test('a child’s output waits for its reader, however late', async () => {
    const child = spawn(process.execPath, ['-e', "process.stdout.write('out'); process.stderr.write('err')"])
    const globals = { out: nodeStream(child.stdout), errs: nodeStream(child.stderr) }
    await once(child, 'close')
    expect(await run('[out.read, errs.read]', globals)).toBe("['out' 'err']")
  })

  test('the host can still read what a script writes into a transform', async () => {
    const [early, late] = [createGzip(), createGzip()]
    const globals = { early: nodeStream(early), late: nodeStream(late) }
    const chunks = []
    early.on('data', (chunk) => chunks.push(chunk))
    await run("[early late].each(out => (out <! 'abc').close)", globals)
    expect([await late.toArray(), chunks].map((parts) => String(gunzipSync(Buffer.concat(parts))))).toEqual([
      'abc',
      'abc',
    ])
  })

  test.each([
    ['Node', (chunks) => nodeStream(Readable.from(chunks))],
    ['Web', (chunks) => webStream({ readable: ReadableStream.from(chunks) })],
  ])('a character may be split between two chunks of a %s stream', async (_kind, wrap) => {
    const globals = { whole: wrap(['a\ud83d', '\ude00b']), cut: wrap(['a\ud83d']) }
    expect(await run('[whole.read, cut.read]', globals)).toBe("['a😀b' 'a\ufffd']")
  })

  test('close frees a stream that has unread input', async () => {
    const port = await peer((socket) => socket.end('unread'))
    const socket = net.connect({ host: HOST, port, allowHalfOpen: true })
    const both = Duplex.from({ readable: Readable.from(['a', 'b', 'c']), writable: new PassThrough() }).on(
      'error',
      () => {},
    )
    await run('socket.stream\\recv 1; both.stream\\recv 1; socket.close; both.close', {
      socket: nodeStream(socket),
      both: nodeStream(both),
    })
    await until(() => socket.destroyed && both.destroyed)
  })

  test('close on a branch of tee does not wait for the other', async () => {
    const [one, other] = new ReadableStream().tee()
    expect([await run('one.close', { one: webStream({ readable: one }) }), other.locked]).toEqual(['ok:', false])
  })

  test.each([new Error(''), undefined])('a failure with no text is still a failure %#', async (reason) => {
    const readable = new ReadableStream({ pull: (controller) => controller.error(reason) })
    const writable = new WritableStream({ write: () => Promise.reject(reason) })
    expect(await run('(s.read, s.write 1)', { s: webStream({ readable, writable }) })).toBe(
      "(err:, 'Stream failed', err:, 'Stream failed')",
    )
  })

  test('what until has taken from a script’s own streamable is kept when it fails', async () => {
    const source = `bytes = Channels.make; Fibers.make(() => do 'ab'.pipe(bytes); bytes.close end)
      stream\\recv: .def(mine:, () => bytes.>!.then(b => (ok: b.to\\b)).else(() => (err: 'End of stream')))
      (mine:.until(',').ok, mine:.read)`
    expect(await run(source)).toBe("(false:, 'ab')")
  })
})

describe('TCP', () => {
  const sending = (port, ending) =>
    node(['dist/esm/gab.js', 'eval', `port = ${port}; ${CONNECT} s <! (1 -> 21).reduce('a', t => t + t); ${ending}`])

  test.each(['s.close; ()', '()', 'Process.exit(0)'])(
    'all reaches a slow peer that answers, when the command ends with %s',
    async (ending) => {
      let received = 0
      const port = await peer(async (socket) => {
        for await (const chunk of socket) {
          received += chunk.length
          await delay(5, socket.write('got it'))
        }
      })
      expect(await sending(port, ending)).toEqual({ code: 0, stdout: '', stderr: '' })
      await until(() => received === 2 ** 21)
    },
  )

  test('a reset after the last send is reported', async () => {
    const port = await peer((socket) =>
      socket.once('data', () => setTimeout(() => socket.resetAndDestroy(), 300) && socket.pause()),
    )
    expect(await sending(port, 's.close.unwrap')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/reset|not answer/),
    })
  })

  test('shutdown ends the sending side alone', async () => {
    const server = net.createServer({ allowHalfOpen: true })
    const port = await peer(
      async (socket) => socket.end(`${await text(socket.iterator({ destroyOnReturn: false }))}!`),
      server,
    )
    expect(await run(`${CONNECT} s <! 'hi'; (s.shutdown, s.read, s.write 1, s.close)`, { port })).toBe(
      "(ok:, 'hi!', err:, 'Stream is not open for writing', ok:)",
    )
  })

  onLinux('sockets that a script has forgotten are freed, also under a low limit', async () => {
    const [served, left] = await inOwnProcess(
      `const [{ default: net }, { readdirSync }, { once }] = await Promise.all([import('node:net'), import('node:fs'), import('node:events')])
      const gab = new Gab({ extensions: [nodeIO({ net: true })] })
      const session = gab.session()
      const port = await session.evalAsync(${JSON.stringify(LISTEN)})
      const open = () => readdirSync('/proc/self/fd').length
      const before = open()
      session.evalAsync("loop = () => do server.accept.unwrap <! 'hi'; loop.() end; loop.()").catch(() => {})
      let served = 0
      for (; served < 300; served++) {
        const client = net.connect(port, '${HOST}')
        await once(client, 'data')
        client.destroy()
      }
      for (let tries = 0; tries < 100 && open() > before + 1; tries++) await new Promise((resolve) => setTimeout(resolve, 100))
      const left = open() - before
      gab.close()
      return [served, left]`,
      512,
      { descriptors: 100 },
    )
    expect([served, left <= 1]).toEqual([300, true])
  })
})

test('UDP answers each datagram to its sender', async () => {
  const session = sessionWith()
  const port = await session.evalAsync(`s = IO.Sockets.make(udp:).unwrap; s.bind('${HOST}', 0).unwrap; s.port`)
  const ask = (words) => {
    const client = dgram.createSocket('udp4')
    cleanups.push(() => client.close())
    client.send(words, port, HOST)
    return once(client, 'message').then(([bytes]) => String(bytes))
  }
  const replies = Promise.all(['one', 'two', 'three'].map(ask))
  await delay(50)
  expect(await session.evalAsync('s.stream\\recv(5).first')).toMatch(/^End of datagram/)
  await session.runAsync('(1 -> 3).each(() => s <! s.stream\\recv.unwrap)')
  expect(await replies).toEqual(['one', 'two', 'three'])
})

describe('TLS', () => {
  const SOCKET = 's = IO.Sockets.make(tcp\\tls:).unwrap;'
  let authority, cert, key
  beforeAll(async () => {
    const named = (value) => [{ name: 'commonName', value }]
    const options = { keyType: 'ec', algorithm: 'sha256' }
    authority = await generate(named('authority'), { ...options, extensions: [{ name: 'basicConstraints', cA: true }] })
    ;({ cert, private: key } = await generate(named('leaf'), {
      ...options,
      extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: HOST }] }],
      ca: { cert: authority.cert, key: authority.private },
    }))
  })

  test('trusts a server’s own certificate, and shows the one that it was bound with', async () => {
    const server = tls.createServer({ cert, key, ca: authority.cert, requestCert: true })
    const port = await peer((socket) => socket.end(socket.getPeerCertificate().subject.CN), server, 'secureConnection')
    const source = `${SOCKET} s.bind('${HOST}', 0, cert, key); (s.connect('${HOST}', port, cert), s.read)`
    expect(await run(source, { port, cert, key })).toBe("(ok:, 'leaf')")
    expect(await run(`IO.Sockets.make(tcp:).unwrap.connect('${HOST}', port, cert).first`, { port, cert })).toMatch(
      /^'Only a tcp/,
    )
  })

  test('a listener closes the connection of a client that leaves before the handshake', async () => {
    const session = sessionWith({ cert, key })
    const port = await session.evalAsync(`${SOCKET} s.bind('${HOST}', 0, cert, key); s.listen.unwrap; s.port`)
    expect(await text(net.connect({ host: HOST, port, allowHalfOpen: true }).end())).toBe('')
  })
})

test('a cancelled read leaves its bytes for the next', async () => {
  const both = new PassThrough()
  const source =
    "s <! 'ab'; f = Fibers.make(() => s.stream\\recv 3); Fibers.sleep 5; f.cancel; s <! 'c'; s.stream\\recv(3).unwrap.as\\s"
  expect(await run(source, { s: nodeStream(both) })).toBe("(ok:, 'abc')")
})
