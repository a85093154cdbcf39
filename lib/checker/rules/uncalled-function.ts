// A function that is used as a value, or never called. `user.admin` is the function, and `user.admin.()` calls it.

import { textAt, type Span } from '../../base/source.js'
import { argumentsOf, eachTerm, unwrapped, type Chain, type Term } from '../../resolver/tree.js'
import { isHostFunction } from '../../runtime/blocks.js'
import { CALL } from '../../runtime/calls.js'
import { Block } from '../../values/handles.js'
import type { Value } from '../../values/value.js'
import type { Assertion, AssertionRule, SendInChain, SyntaxRule } from '../rule.js'
import { isBare, isPath, onlyArgument, quoted, subjectOf } from '../syntax.js'
import type { Usage } from '../usage.js'
import { TESTING } from './always-true.js'

const TESTING_RECEIVER = new Set(['if', 'then', 'else', 'and', 'or', '!', 'assert'])
const SHOWING_RECEIVER = new Set(['println', 'eprintln', 'to\\string', 'to\\s'])
const SHOWING_ARGUMENTS = new Set(['sprintf', 'printf', 'panicf'])

/** In sends. It keeps the work for a very long chain in proportion. */
const LONGEST_PATH = 16

const isBlock = (value: Value): boolean => value instanceof Block

export const uncalledFunction: AssertionRule = {
  *send(place, { usage }) {
    const { send, chain, index } = place
    const { name } = send.message
    const about = send.message
    const isOfPath = index <= LONGEST_PATH && isPath({ ...chain, sends: chain.sends.slice(0, index) })
    const subject = subjectOf(chain, send)
    if (isOfPath && TESTING_RECEIVER.has(name) && !asksWhetherGiven(place, usage))
      yield { ...warning(send.span, subject, 'which is always truthy'), on: send, about, refuses: isBlock }
    if (isOfPath && SHOWING_RECEIVER.has(name))
      yield { ...warning(send.span, subject, 'and is shown as one'), on: send, about, refuses: isHostFunction }

    const argument = onlyArgument(send)
    const tested = argument?.kind === 'block' && TESTING.has(name) ? unwrapped(argument.body) : undefined
    if (tested?.kind === 'chain' && isPath(tested))
      yield { ...onPath(tested, 'which is always truthy', isBlock), about }
    for (const term of SHOWING_ARGUMENTS.has(name) ? argumentsOf(send).filter(isPath) : [])
      yield { ...onPath(term, 'and is shown as one', isHostFunction), about }
    if (name === 'and' && argument && isPath(argument) && !isResultCalled(place, usage))
      yield { ...onPath(argument, 'which and: does not call', isBlock), about }
  },

  *term(term, { usage }) {
    const fate = isPath(term) ? usage.fateOf(term) : undefined
    // A source may well answer a block of its own, and a session may be asked what a name is.
    if (fate === 'dropped') yield onPath(term, 'and nothing calls it', isBlock)
    else if (fate === 'final' && term.kind === 'chain') yield onPath(term, 'and nothing calls it', isHostFunction)
  },
}

/** `a.and(() => b)`, written for `a && b`. */
export const blockForValue: SyntaxRule = {
  *term(chain, context) {
    if (chain.kind !== 'chain') return
    for (const [index, send] of chain.sends.entries()) {
      const { name } = send.message
      const block = name === 'and' || name === 'or' || name === 'unwrap_or' ? onlyArgument(send) : undefined
      // A block with parameters may be the default for a callback.
      if (block?.kind !== 'block' || (name !== 'and' && block.variables.length > 0)) continue
      if (context.mayDefine(send.message) || isResultCalled({ send, chain, index }, context.usage)) continue
      const [subject, text] = [subjectOf(chain, send), quoted(block.span)]
      yield {
        code: 'uncalled-function',
        span: block.span,
        message: `${name}: answers this block, and does not call it`,
        hint: `write ${subject}.${name === 'unwrap_or' ? `if(value => value, ${text})` : `${name === 'and' ? 'then' : 'else'}(${text})`}`,
      }
    }
  },
}

function warning(span: Span, subject: string, consequence: string): Omit<Assertion, 'on' | 'refuses'> {
  return {
    code: 'uncalled-function',
    span,
    message: `${subject} is a function, ${consequence}`,
    hint: `to call it, write ${subject}.()`,
  }
}

function onPath(path: Term, consequence: string, refuses: Assertion['refuses']): Assertion {
  return { ...warning(path.span, quoted(path.span), consequence), on: path, refuses }
}

/** A test of a callback that may be missing is sound. It shows in that the source goes on to use the callback. */
function asksWhetherGiven(place: SendInChain, usage: Usage): boolean {
  const { send, chain, index } = place
  const { first } = chain
  const [branch] = argumentsOf(send)
  const { name } = send.message
  if (index === 0 && first.kind === 'name' && usage.isCalled(first.variable)) return true
  if (name === 'if' && branch?.kind === 'block' && usage.isRead(branch.variables[0])) return true
  if (name === 'or' && !(branch?.kind === 'constant' || chain.sends.at(index + 1)?.message.name.match(/^(if|then)$/)))
    return true
  return (name === 'else' && isResultCalled(place, usage)) || isMentionedAfter(chain, index)
}

function isMentionedAfter(chain: Chain, index: number): boolean {
  const path = subjectOf(chain, chain.sends[index])
  let isMentioned = false
  eachTerm(chain.sends.slice(index, index + 3).flatMap(argumentsOf), (term) => {
    const sends = term.kind === 'chain' ? term.sends.slice(0, index) : []
    const start = term.kind === 'chain' ? term.first : term
    const end = sends.at(-1)?.span ?? start.span
    isMentioned ||=
      start.kind === 'name' &&
      sends.every(isBare) &&
      textAt({ ...start.span, length: end.start + end.length - start.span.start }) === path
  })
  return isMentioned
}

function isResultCalled({ chain, index }: SendInChain, usage: Usage): boolean {
  const isCall = chain.sends.slice(index + 1, index + 3).some(({ message }) => message === CALL)
  return isCall || usage.assignmentOf(chain)?.variables.some((variable) => usage.isCalled(variable)) === true
}
