// The Language Server Protocol allows requests only between `initialize` and `shutdown`. The vscode-languageserver
// library does not enforce that, so this file does.

import type { Connection, MessageStrategy } from 'vscode-languageserver'
import { createConnection, ErrorCodes, Message, ResponseError } from './protocol.js'

/** An out-of-order request is rewritten to this method, so that the library sends its error response as usual. */
const REFUSE = 'gab/refuse'

interface Refusal {
  readonly code: number
  readonly text: string
}

/** A connection on standard input and output that refuses what comes out of order. */
export function connect(): Connection {
  const connection = createConnection(process.stdin, process.stdout, { messageStrategy: inOrder() })
  connection.onRequest(REFUSE, ({ code, text }: Refusal) => new ResponseError(code, text))
  return connection
}

function inOrder(): MessageStrategy {
  let stage: 'new' | 'serving' | 'shut down' = 'new'

  function refusalOf(method: string): Refusal | undefined {
    if (stage === 'new')
      return method === 'initialize'
        ? undefined
        : { code: ErrorCodes.ServerNotInitialized, text: 'Send initialize first' }
    if (stage === 'shut down') return { code: ErrorCodes.InvalidRequest, text: 'The server has been shut down' }
    return method === 'initialize'
      ? { code: ErrorCodes.InvalidRequest, text: 'The server is initialized already' }
      : undefined
  }

  return {
    handleMessage(message, next) {
      if (Message.isNotification(message) && stage !== 'serving' && message.method !== 'exit') return undefined
      if (!Message.isRequest(message)) return next(message)
      const refusal = refusalOf(message.method)
      if (refusal) return next({ ...message, method: REFUSE, params: refusal } as typeof message)
      stage = message.method === 'shutdown' ? 'shut down' : 'serving'
      return next(message)
    },
  }
}
