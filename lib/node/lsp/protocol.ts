// Re-exports the Language Server Protocol library. It is CommonJS and runs only on Node.js, so the build bundles this
// file separately.

export {
  CompletionItemKind,
  createConnection,
  DiagnosticSeverity,
  ErrorCodes,
  Message,
  ResponseError,
  SymbolKind,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node'
