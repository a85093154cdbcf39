// Lets a tool watch a program run, by wrapping its expressions as they are compiled. Other programs pay nothing for it.

import type { BlockLiteral, Chain, Group, Send, TupleCheck } from '../resolver/tree.js'
import type { Expression } from './expression.js'

export interface SendObserver {
  /** Called when the receiver and the arguments are there, and the message is about to be sent. */
  readonly onSend: TupleCheck
  /** Wraps the whole send, with its receiver. */
  wrap(expression: Expression): Expression
}

export interface Observer {
  send(chain: Chain, send: Send): SendObserver
  /** For a list, a record or a shape that is written out. */
  literal(group: Group, expression: Expression): Expression
  body(literal: BlockLiteral, body: Expression): Expression
}
