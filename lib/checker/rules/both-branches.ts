// `then(…).else(…)` as a choice, where only the data shows whether the first branch is falsy, so that both are taken.
// An `err:` or `none:` from the first branch is how a chain of results works, unless the receiver is no result.

import { unwrapped, type Chain, type Send, type Term } from '../../resolver/tree.js'
import { FALSE, isTruthy, NIL } from '../../values/message.js'
import type { AssertionRule, TypeRule } from '../rule.js'
import { isBare, onlyArgument, subjectOf } from '../syntax.js'
import { ANYTHING, firstType } from '../types/abstract-type.js'
import type { Call } from '../types/call.js'
import { isOfHost } from '../types/examples.js'
import { ifHint } from './falsy-then.js'

/** In sends. It keeps the work for a very long chain in proportion. */
const LONGEST_CONDITION = 32

export const falsyBranch: AssertionRule = {
  *send({ send, chain, index }) {
    const next = chain.sends.at(index + 1)
    const [first, second] = [onlyArgument(send), onlyArgument(next)]
    if (send.message.name !== 'then' || next?.message.name !== 'else' || !first || !second || answersFalsy(second))
      return
    const isChoice = isCondition(chain, send) && !takesReason(second)
    yield {
      on: first,
      isOfCalls: true,
      about: send.message,
      refuses: (answer) => (isChoice ? !isTruthy(answer) : answer === NIL || answer === FALSE),
      code: 'falsy-then',
      span: send.span,
      message: 'else: is sent to what then: answers, which is falsy, and then both are taken',
      hint: ifHint(subjectOf(chain, send)),
    }
  },
}

/** The same before it happens, for a first branch whose answer is up to the host. */
export const unsureBranch: TypeRule = {
  builtinSend(call) {
    const { name, previous, chain, terms } = call
    if (previous?.name !== 'then' || name !== 'else' || terms.length !== 1 || answersFalsy(terms[0])) return undefined
    const answer = firstType(firstType(previous.written.at(-1) ?? ANYTHING).answer ?? ANYTHING)
    const isChoice = previous.receiver.kind === 'boolean' || isCondition(chain, previous.send)
    const mayBeNil = answer.isNull || (answer.kind === undefined && answer.from !== undefined)
    const mayAnswerNothing = endsInHostCall(previous) && !takesReason(terms[0]) && (isChoice || endsInHostCall(call))
    if (!mayAnswerNothing && !(mayBeNil && isChoice)) return undefined
    return {
      code: 'falsy-then',
      span: previous.send.span,
      message: 'else: is sent to what then: answers, which may be falsy, and then both are taken',
      hint: ifHint(previous.subject),
    }
  },
}

function endsInHostCall({ written }: Call): boolean {
  const branch = firstType(written.at(-1) ?? ANYTHING)
  return isOfHost(branch) || branch.answer?.isFromHost === true
}

/** Whether `then` is sent to a comparison, or to a path of the host's data. Neither is a result. */
function isCondition(chain: Chain, then: Send): boolean {
  const index = chain.sends.slice(0, LONGEST_CONDITION).indexOf(then)
  if (index < 0) return false
  const [start, sends] = [unwrapped(chain.first), chain.sends.slice(0, index)]
  const last = sends.at(-1) ?? (start.kind === 'chain' ? start.sends.at(-1) : undefined)
  if (last && /^([<>=!]=?|[&|]|is\\.*|has.*|includes)$/.test(last.message.name)) return true
  const isKey = (send: Send): boolean => isBare(send) && send.message.builtinIndex < 0
  return start.kind === 'name' && start.variable.origin === 'param' && sends.every(isKey)
}

function takesReason(branch: Term): boolean {
  return branch.kind === 'block' && branch.variables.length > 0
}

/** To take such a branch as well changes nothing. `a.then(() => b).else(() => false:)` is `a && b`. */
function answersFalsy(branch: Term): boolean {
  const body = branch.kind === 'block' ? unwrapped(branch.body) : undefined
  return body?.kind === 'constant' && (body.value === FALSE || body.value === NIL)
}
