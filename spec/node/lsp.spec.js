// Speaks the protocol to `gab lsp`, byte for byte.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { folderWith, PROJECT, until } from '../support/helpers.js'

function start(cwd) {
  const server = spawn(process.execPath, [join(PROJECT, 'dist/esm/gab.js'), 'lsp', '--stdio'], { cwd, timeout: 55_000 })
  const heard = []
  let [buffer, lastId] = [Buffer.alloc(0), 0]
  server.stdout.on('data', (chunk) => {
    buffer = Buffer.concat([buffer, chunk])
    for (let head; (head = /^Content-Length: (\d+)\r\n\r\n/.exec(buffer));) {
      const end = head[0].length + Number(head[1])
      if (buffer.length < end) return
      heard.push(JSON.parse(buffer.subarray(head[0].length, end)))
      buffer = buffer.subarray(end)
    }
  })
  const tell = (method, params, id) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id, method, params })
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`)
  }
  const next = async (test) => (await until(() => heard.some(test)), heard.splice(heard.findIndex(test), 1)[0])
  const request = (method, params, id = ++lastId) => (tell(method, params, id), next((each) => each.id === id))
  const ask = async (method, params) => (await request(method, params)).result
  const problems = async () =>
    (await next(({ method }) => method === 'textDocument/publishDiagnostics')).params.diagnostics
  return { server, tell, request, ask, problems }
}

const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } })

test('an editor’s session, in a file with a byte-order mark, CRLF and an emoji before the problem', async () => {
  const cwd = folderWith()
  const { server, tell, ask, problems } = start(cwd)
  const textDocument = { uri: 'file:///a.gab' }
  const at = (line, character) => ({ textDocument, position: { line, character } })
  const lines = [
    "\ufeffname = IO.file('made', 'w')",
    'twice: .def(() => self * 2)',
    "['😀' nmae name 2.twice]",
    "'a'.to\\up.len",
  ]

  expect((await ask('initialize', { processId: null, capabilities: {} })).capabilities.hoverProvider).toBe(true)
  tell('initialized', {})
  tell('textDocument/didOpen', {
    textDocument: { ...textDocument, languageId: 'gab', version: 1, text: lines.join('\r\n') },
  })
  expect(await problems()).toMatchObject([
    { range: range(2, 6, 10), severity: 1, code: 'unbound', message: 'nmae is not bound\ndid you mean name?' },
    { range: range(3, 3, 9), severity: 2, code: 'unknown-message' },
  ])

  expect(await ask('textDocument/definition', at(2, 12))).toEqual([{ ...textDocument, range: range(0, 1, 5) }])
  expect(await ask('textDocument/definition', at(2, 20))).toEqual([{ ...textDocument, range: range(1, 0, 6) }])
  expect((await ask('textDocument/hover', at(0, 12))).contents.value).toContain('IO.file(')
  expect((await ask('textDocument/documentSymbol', { textDocument })).map(({ name }) => name)).toEqual([
    'name',
    'twice:',
  ])
  expect(await ask('textDocument/completion', at(3, 9))).toContainEqual(
    expect.objectContaining({ textEdit: { range: range(3, 4, 9), newText: 'to\\upper' } }),
  )

  const contentChanges = [
    { range: range(2, 6, 10), text: 'name' },
    { range: range(3, 0, 13), text: '(Process.' },
  ]
  tell('textDocument/didChange', { textDocument: { ...textDocument, version: 2 }, contentChanges })
  expect(await problems()).toMatchObject([{ range: range(3, 8, 9), code: 'syntax' }])
  expect((await ask('textDocument/completion', at(3, 9))).map(({ label }) => label)).toEqual(
    expect.arrayContaining(['args', 'env']),
  )
  expect(await ask('textDocument/hover', { ...at(0, 0), textDocument: { uri: 'file:///unknown.gab' } })).toBe(null)

  tell('textDocument/didClose', { textDocument })
  expect(await problems()).toEqual([])
  await ask('shutdown')
  tell('exit')
  expect(await once(server, 'exit')).toEqual([0, null])
  expect(existsSync(join(cwd, 'made'))).toBe(false)
})

test('a request before initialize or after shutdown gets the error that the protocol names', async () => {
  const { server, tell, request } = start(folderWith())
  const hover = ['textDocument/hover', { textDocument: { uri: 'file:///a.gab' }, position: { line: 0, character: 0 } }]
  const initialize = ['initialize', { capabilities: {} }]
  const codes = []
  for (const each of [hover, ['unknown'], initialize, hover, initialize, ['shutdown'], hover])
    codes.push((await request(...each)).error?.code)
  expect(codes).toEqual([-32002, -32002, undefined, undefined, -32600, undefined, -32600])
  tell('exit')
  expect(await once(server, 'exit')).toEqual([0, null])
})

test('the server ends when its input does', async () => {
  const { server } = start(folderWith())
  server.stdin.end()
  expect(await once(server, 'exit')).toEqual([1, null])
})

test('it checks a file against its modules, on disk and as they are being edited', async () => {
  const cwd = folderWith({ 'money.gab': '{ half: n => n / 2 }' })
  const { server, tell, ask, problems } = start(cwd)
  const open = (name, text) =>
    tell('textDocument/didOpen', {
      textDocument: { uri: pathToFileURL(join(cwd, name)).href, languageId: 'gab', version: 1, text },
    })
  await ask('initialize', { processId: null, capabilities: {} })
  open('main.gab', "'money'.use.third.(9)")
  expect(await problems()).toMatchObject([{ code: 'missing-key' }])
  open('money.gab', '{ third: n => n / 3 }')
  expect([await problems(), await problems()]).toEqual([[], []])
  server.kill()
})

test('it formats, finds references, renames, and goes to a definition in another module', async () => {
  const cwd = folderWith({ 'money.gab': 'twice: .def(() => self * 2)\n{ half: n => n / 2 }' })
  const { server, tell, ask, request } = start(cwd)
  const textDocument = { uri: pathToFileURL(join(cwd, 'main.gab')).href }
  const at = (line, character) => ({ textDocument, position: { line, character } })
  const text = "m='money'.use\nn = m.half.(4.twice)\n[m].map(m => m)\n"
  await ask('initialize', { processId: null, capabilities: {} })
  tell('textDocument/didOpen', { textDocument: { ...textDocument, languageId: 'gab', version: 1, text } })

  expect(await ask('textDocument/formatting', { textDocument, options: {} })).toMatchObject([
    { newText: text.replace('m=', 'm = ') },
  ])
  const places = [range(0, 0, 1), range(1, 4, 5), range(2, 1, 2)]
  expect(await ask('textDocument/references', { ...at(1, 4), context: { includeDeclaration: true } })).toEqual(
    places.map((range) => ({ ...textDocument, range })),
  )
  expect(await ask('textDocument/rename', { ...at(1, 4), newName: 'money' })).toEqual({
    changes: { [textDocument.uri]: places.map((range) => ({ range, newText: 'money' })) },
  })
  for (const [newName, words] of [
    ['n', 'already in use'],
    ['a b', 'cannot be a name'],
  ])
    expect((await request('textDocument/rename', { ...at(1, 4), newName })).error.message).toContain(words)

  const uri = pathToFileURL(join(cwd, 'money.gab')).href
  expect(await ask('textDocument/definition', at(1, 8))).toEqual([{ uri, range: range(1, 2, 7) }])
  expect(await ask('textDocument/definition', at(1, 16))).toEqual([{ uri, range: range(0, 0, 6) }])
  server.kill()
})
