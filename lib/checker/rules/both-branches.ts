// `then(…).else(…)` as a choice, where only the data shows whether the first branch is falsy, so that both are taken.
// An `err:` or `none:` from the first branch is how a chain of results works, unless the receiver is no result.

import { unwrapped, type Send, type Term } from '../../resolver/tree.js'
import { FALSE, isTruthy, NIL } from '../../values/message.js'
import type { AssertionRule, TypeRule } from '../rule.js'
import { flattened, keyOf, onlyArgument, subjectOf, type FlatChain } from '../syntax.js'
import { ANYTHING, firstType } from '../types/abstract-type.js'
import type { Call } from '../types/call.js'
import { isOfHost } from '../types/examples.js'
import { ifHint } from './falsy-then.js'

/** In sends. It keeps the work for a very long chain in proportion. */
const LONGEST_CONDITION = 32

export const falsyBranch: AssertionRule = {
  *send({ send: next, chain, flat, index }) {
    const send = flat.sends[index - 1] as Send | undefined
    if (send?.message.name !== 'then' || next.message.name !== 'else') return
    const [first, second] = [onlyArgument(send), onlyArgument(next)]
    if (!first || !second || answersFalsy(second)) return
    const isChoice = isCondition(flat, send) && !takesReason(second)
    yield {
      on: first,
      isOfCalls: true,
      about: send.message,
      refuses: (answer) => (isChoice ? !isTruthy(answer) : answer === NIL || answer === FALSE),
      code: 'falsy-then',
      span: send.span,
      message: 'else: is sent to what then: answers, which is falsy, and then both are taken',
      hint: ifHint(chain.sends[0] === next ? 'condition' : subjectOf(chain, send)),
    }
  },
}

/** The same before it happens, for a first branch whose answer is up to the host. */
export const unsureBranch: TypeRule = {
  builtinSend(call) {
    const { name, previous, chain, terms } = call
    if (previous?.name !== 'then' || name !== 'else' || terms.length !== 1 || answersFalsy(terms[0])) return undefined
    const answer = firstType(firstType(previous.written.at(-1) ?? ANYTHING).answer ?? ANYTHING)
    const isChoice = previous.receiver.kind === 'boolean' || isCondition(flattened(chain), previous.send)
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
function isCondition({ first, sends }: FlatChain, then: Send): boolean {
  const index = sends.slice(0, LONGEST_CONDITION).indexOf(then)
  if (index > 0 && /^([<>=!]=?|[&|]|is\\.*|has.*|includes)$/.test(sends[index - 1].message.name)) return true
  const isKey = (send: Send): boolean => (keyOf(send)?.builtinIndex ?? 0) < 0
  return index >= 0 && first.kind === 'name' && first.variable.origin === 'param' && sends.slice(0, index).every(isKey)
}

function takesReason(branch: Term): boolean {
  return branch.kind === 'block' && branch.variables.length > 0
}

/** To take such a branch as well changes nothing. `a.then(() => b).else(() => false:)` is `a && b`. */
function answersFalsy(branch: Term): boolean {
  const body = branch.kind === 'block' ? unwrapped(branch.body) : undefined
  return body?.kind === 'constant' && (body.value === FALSE || body.value === NIL)
}
