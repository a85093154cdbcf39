// `gab lsp`: serves the editor features in lib/editor over the Language Server Protocol. It runs none of the user's
// code.

import { realpathSync } from 'node:fs'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { CompletionItem, Diagnostic, Location, TextDocumentPositionParams } from 'vscode-languageserver'
import { TextDocument } from 'vscode-languageserver-textdocument'
import {
  CompletionItemKind,
  DiagnosticSeverity,
  ErrorCodes,
  ResponseError,
  SymbolKind,
  TextDocuments,
  TextDocumentSyncKind,
} from './protocol.js'
import { connect } from './lifecycle.js'
import { choicesAt } from '../../editor/completion.js'
import type { Stretch } from '../../editor/document.js'
import { helpAt, type Help } from '../../editor/help.js'
import { moduleDefinitionsAt, type ModulePlace } from '../../editor/module-navigation.js'
import { definitionsAt, outlineOf } from '../../editor/navigation.js'
import { referencesAt, renameAt } from '../../editor/references.js'
import { Gab, type GabOptions } from '../../host/gab.js'
import type { FoundModule, ModuleLoader, ModuleRequest } from '../../modules/loaders.js'
import { format } from '../../tools/format.js'
import { tryTo } from '../io/root.js'
import { OpenFile } from './open-file.js'

/** Problems are worked out once typing has paused for this long. */
const PAUSE_MS = 100

const COMPLETION_KINDS = {
  key: CompletionItemKind.Field,
  message: CompletionItemKind.Method,
  name: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  keyword: CompletionItemKind.Keyword,
}
const SYMBOL_KINDS = { block: SymbolKind.Function, value: SymbolKind.Variable, message: SymbolKind.Method }

/** `options` give the globals and the modules that programs will have. The protocol's `exit` ends the process. */
export function serve(options: GabOptions & { modules: ModuleLoader }, version: string): void {
  const connection = connect()
  const documents = new TextDocuments(TextDocument)
  const files = new Map<string, OpenFile>()
  const timers = new Map<string, NodeJS.Timeout>()
  const gab = new Gab({ ...options, modules: findModule })

  /** A module that is open counts as the editor has it, saved or not. */
  function findModule(name: string, request?: ModuleRequest): FoundModule {
    const found = options.modules(name, request) as { id?: string; name: string } | undefined
    const open = found?.id && [...files.values()].find(({ context }) => context.name === found.id)
    return open ? { ...found, source: open.lines.getText() } : (found as FoundModule)
  }

  const atPlace =
    <Out>(answer: (file: OpenFile, offset: number) => Out | undefined) =>
    ({ textDocument, position }: TextDocumentPositionParams): Out | null => {
      const file = files.get(textDocument.uri)
      return (file && answer(file, file.lines.offsetAt(position))) ?? null
    }

  function publish(uri: string): void {
    timers.delete(uri)
    const file = files.get(uri)
    const report = file ? { version: file.lines.version, diagnostics: diagnosticsOf(file) } : { diagnostics: [] }
    void connection.sendDiagnostics({ uri, ...report })
  }

  function noteChange(uri: string, file: OpenFile | undefined): void {
    if (file) files.set(uri, file)
    else files.delete(uri)
    publishSoon(uri)
    reviewUsers()
  }

  /** A file that uses a module may be affected by a change to any other. */
  function reviewUsers(): void {
    for (const [uri, file] of files) {
      if (!/\.use\b/.test(file.lines.getText())) continue
      file.forgetAnalysis()
      publishSoon(uri)
    }
  }

  function publishSoon(uri: string): void {
    clearTimeout(timers.get(uri))
    timers.set(uri, setTimeout(publish, PAUSE_MS, uri))
  }

  connection.onInitialize(() => ({
    serverInfo: { name: 'gab', version },
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      hoverProvider: true,
      completionProvider: { triggerCharacters: ['.'] },
      definitionProvider: true,
      documentSymbolProvider: true,
      documentFormattingProvider: true,
      referencesProvider: true,
      renameProvider: { prepareProvider: true },
    },
  }))
  documents.onDidChangeContent(({ document }) =>
    noteChange(document.uri, new OpenFile(document, document.getText(), { gab, name: pathOf(document.uri) })),
  )
  connection.onDidChangeWatchedFiles(reviewUsers)
  documents.onDidClose(({ document }) => noteChange(document.uri, undefined))

  connection.onHover(
    atPlace((file, offset) => {
      const help = helpAt(file.document, offset)
      return help && { range: file.rangeOf(help), contents: markdownOf(help.meanings) }
    }),
  )
  connection.onCompletion(atPlace((file, offset) => completionsAt(file, offset)))
  connection.onDefinition(
    atPlace((file, offset) => [
      ...definitionsAt(file.document, offset).map((place) => file.locationOf(place)),
      ...moduleDefinitionsAt(file.document, offset).map(locationInModule),
    ]),
  )
  connection.onReferences((request) =>
    atPlace((file, offset) =>
      referencesAt(file.document, offset)
        .filter(({ isDeclaration }) => !isDeclaration || request.context?.includeDeclaration)
        .map((place) => file.locationOf(place)),
    )(request),
  )
  connection.onPrepareRename(
    atPlace((file, offset) => {
      const place = placesToRename(file, offset).find(({ from, to }) => from <= offset && offset <= to)
      return place && file.rangeOf(place)
    }),
  )
  connection.onRenameRequest(({ newName: newText, ...request }) =>
    atPlace((file, offset) => {
      const edits = placesToRename(file, offset, newText).map((place) => ({ range: file.rangeOf(place), newText }))
      return { changes: { [file.lines.uri]: edits } }
    })(request),
  )
  connection.onDocumentFormatting(({ textDocument }) => {
    const open = documents.get(textDocument.uri)
    // A file with a syntax error is left as it is. That error is among its problems already.
    const newText = open && tryTo(() => format(open.getText()))
    if (!open || newText === undefined || newText === open.getText()) return []
    return [{ range: { start: open.positionAt(0), end: open.positionAt(open.getText().length) }, newText }]
  })
  connection.onDocumentSymbol(({ textDocument }) => {
    const file = files.get(textDocument.uri)
    return (
      file &&
      outlineOf(file.document).map((entry) => ({
        name: entry.name,
        kind: SYMBOL_KINDS[entry.kind],
        range: file.rangeOf(entry),
        selectionRange: file.rangeOf(entry.selection),
      }))
    )
  })
  documents.listen(connection)
  connection.listen()
}

function placesToRename(file: OpenFile, offset: number, name?: string): Stretch[] {
  const places = renameAt(file.document, offset, name)
  if (typeof places === 'string') throw new ResponseError(ErrorCodes.InvalidParams, places)
  return places
}

function locationInModule({ document, from, to }: ModulePlace): Location {
  const lines = TextDocument.create(pathToFileURL(document.context.name as string).href, 'gab', 0, document.text)
  return { uri: lines.uri, range: { start: lines.positionAt(from), end: lines.positionAt(to) } }
}

/** The real path, as the id of a module is. A file that has never been saved has none. */
function pathOf(uri: string): string | undefined {
  const path = tryTo(() => fileURLToPath(uri))
  return path && (tryTo(() => realpathSync.native(path)) ?? path)
}

function diagnosticsOf(file: OpenFile): Diagnostic[] {
  return file.document.problems.map((problem) => ({
    range: file.rangeOf(file.document.stretchOfProblem(problem)),
    severity: problem.severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code: problem.code,
    source: 'gab',
    message: [problem.message, ...problem.hints].join('\n'),
  }))
}

function completionsAt(file: OpenFile, offset: number): CompletionItem[] {
  const { from = offset, choices = [] } = choicesAt(file.lines.getText(), offset, file.context) ?? {}
  // Editors do not treat a backslash as part of a word, so each item states the range that it replaces.
  const range = file.rangeOf({ from, to: offset })
  return choices.map(({ label, kind, insert = label, rank, help }) => {
    const meanings = help()
    return {
      label,
      kind: COMPLETION_KINDS[kind],
      sortText: `${3 - rank}${label}`,
      textEdit: { range, newText: insert },
      ...(meanings.length > 0 && { documentation: markdownOf(meanings) }),
    }
  })
}

function markdownOf(meanings: readonly Help[]): { kind: 'markdown'; value: string } {
  return {
    kind: 'markdown',
    value: meanings.map(({ heading, text }) => `\`${heading}\`\n\n${text}`).join('\n\n---\n\n'),
  }
}
