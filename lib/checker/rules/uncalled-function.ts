// A function that is used as a value, or never called. `user.admin` is the function, and `user.admin.()` calls it.

import type { Span } from '../../base/source.js'
import { Strings } from '../../builtins/names.js'
import { argumentsOf, eachTerm, type Term } from '../../resolver/tree.js'
import { isHostFunction } from '../../runtime/blocks.js'
import { CALL } from '../../runtime/calls.js'
import { Block } from '../../values/handles.js'
import type { Value } from '../../values/value.js'
import type { Assertion, AssertionRule, SendInChain, SyntaxRule } from '../rule.js'
import { flattened, isPath, keyOf, onlyArgument, quoted, sendsIn, subjectOf } from '../syntax.js'
import type { Usage } from '../usage.js'
import { TESTING } from './always-true.js'

const TESTING_RECEIVER = new Set(['if', 'then', 'else', 'and', 'or', '!', 'assert'])
const SHOWING_RECEIVER = new Set(['println', 'eprintln', 'to\\string', 'to\\s'])
const SHOWING_ARGUMENTS = new Set(['sprintf', 'printf', 'panicf'])
const [TRUTHY, SHOWN, UNUSED] = ['which is always truthy', 'and is shown as one', 'and nothing calls it']

/** In sends. It keeps the work for a very long chain in proportion. */
const LONGEST_PATH = 16

const isBlock = (value: Value): boolean => value instanceof Block

export const uncalledFunction: AssertionRule = {
  *send(place, { usage }) {
    const { send, chain, flat, index } = place
    const { message: about } = send
    const { name } = about
    const isOfPath = index <= LONGEST_PATH && isPath({ ...flat, sends: flat.sends.slice(0, index) })
    const subject = subjectOf(chain, send)
    if (isOfPath && TESTING_RECEIVER.has(name) && !asksWhetherGiven(place, usage))
      yield { ...warning(send.span, subject, TRUTHY), on: send, about, refuses: isBlock }
    if (isOfPath && SHOWING_RECEIVER.has(name))
      yield { ...warning(send.span, subject, SHOWN), on: send, about, refuses: isHostFunction }

    const argument = onlyArgument(send)
    if (argument?.kind === 'block' && TESTING.has(name)) {
      const key = flattened(argument.body).sends.at(-1)
      if (key && !usage.isCalled(key.message)) yield* onPath(argument.body, TRUTHY, isBlock)
    }
    const isCondition = name === 'and' ? !isResultCalled(place, usage) : name === 'or' && isResultTested(place)
    if (argument && isCondition) yield* onPath(argument, TRUTHY, isBlock)
    const isText = name === 'make' && index === 0 && flat.first.kind === 'name' && flat.first.variable.value === Strings
    for (const term of SHOWING_ARGUMENTS.has(name) || isText ? argumentsOf(send) : [])
      yield* onPath(term, SHOWN, isHostFunction)
  },

  *term(term, { usage }) {
    const fate = usage.fateOf(term)
    // A source may well answer a block of its own, and a session may be asked what a name is.
    if (fate === 'dropped') yield* onPath(term, UNUSED, isBlock)
    else if (fate === 'final' && term.kind === 'chain') yield* onPath(term, UNUSED, isHostFunction)
  },
}

/** `a.and(() => b)`, written for `a && b`. */
export const blockForValue: SyntaxRule = {
  *term(chain, context) {
    if (chain.kind !== 'chain' || context.usage.fateOf(chain) === 'stored') return
    for (const place of sendsIn(chain)) {
      const { message } = place.send
      const { name } = message
      const block = name === 'and' || name === 'or' || name === 'unwrap_or' ? onlyArgument(place.send) : undefined
      // A block with parameters may be the default for a callback.
      if (block?.kind !== 'block' || (name !== 'and' && block.variables.length > 0)) continue
      if (context.mayDefine(message) || isResultCalled(place, context.usage)) continue
      const start = name === 'and' ? 'then(' : name === 'or' ? 'else(' : 'if(value => value, '
      yield {
        code: 'uncalled-function',
        span: block.span,
        message: `${name}: answers this block, and does not call it`,
        hint: `write ${subjectOf(chain, place.send)}.${start}${quoted(block.span)})`,
      }
    }
  },
}

function warning(span: Span, subject: string, consequence: string): Omit<Assertion, 'on' | 'refuses'> {
  const orTest = consequence === TRUTHY ? `; to ask whether it is there, (${subject} != nil:)` : ''
  return {
    code: 'uncalled-function',
    span,
    message: `${subject} is a function, ${consequence}`,
    hint: `to call it, write ${subject}.()${orTest}`,
  }
}

function onPath(term: Term, consequence: string, refuses: Assertion['refuses']): Assertion[] {
  return isPath(flattened(term)) ? [{ ...warning(term.span, quoted(term.span), consequence), on: term, refuses }] : []
}

/** A test of a callback that may be missing is sound. It shows in that the source goes on to use the callback. */
function asksWhetherGiven(place: SendInChain, usage: Usage): boolean {
  const { send, flat, index } = place
  const [branch] = argumentsOf(send) as (Term | undefined)[]
  const { name } = send.message
  if (index === 0 && flat.first.kind === 'name' && usage.isCalled(flat.first.variable)) return true
  if (name === 'assert' && index > 0) return usage.isCalled(flat.sends[index - 1].message)
  if (name === 'if' && branch?.kind === 'block' && usage.isRead(branch.variables[0])) return true
  if (name === 'or' && branch?.kind !== 'constant' && !isResultTested(place)) return true
  return (name === 'else' && isResultCalled(place, usage)) || isMentionedAfter(place)
}

function isMentionedAfter({ flat: path, index }: SendInChain): boolean {
  let isMentioned = false
  eachTerm(path.sends.slice(index, index + 3).flatMap(argumentsOf), (term) => {
    const { first, sends } = flattened(term)
    isMentioned ||=
      first.kind === 'name' &&
      path.first.kind === 'name' &&
      first.variable === path.first.variable &&
      path.sends.slice(0, index).every((send, at) => at < sends.length && keyOf(sends[at]) === keyOf(send))
  })
  return isMentioned
}

function isResultTested({ flat, index }: SendInChain): boolean {
  return /^(if|then)$/.test(flat.sends.at(index + 1)?.message.name ?? '')
}

function isResultCalled({ chain, flat, index }: SendInChain, usage: Usage): boolean {
  const isCall = flat.sends.slice(index + 1, index + 3).some(({ message }) => message === CALL)
  return isCall || usage.assignmentOf(chain)?.variables.some((variable) => usage.isCalled(variable)) === true
}
