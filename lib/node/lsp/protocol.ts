// The protocol's library. It is CommonJS for Node.js alone, so the build bundles this file apart.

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
