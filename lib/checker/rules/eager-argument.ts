// An argument that is meant to be skipped on some condition, though all arguments are worked out before their send:
// `(coupon != nil:) & (coupon.code == 'A')`, or `vip.if(log.('vip'), 0)`. Only a block waits.

import { argumentsOf, unwrapped, type Chain, type Send, type Term } from '../../resolver/tree.js'
import { isHostFunction } from '../../runtime/blocks.js'
import { CALL } from '../../runtime/calls.js'
import { Message, NIL } from '../../values/message.js'
import type { AssertionRule, SendInChain, SyntaxRule, Warning } from '../rule.js'
import { isBare, onlyArgument, quoted, subjectOf } from '../syntax.js'

const SKIPPING = new Set(['if', 'and', 'or', 'unwrap_or', '&', '|'])
const ACTING = new Set(['println', 'eprintln', 'printf', 'panicf', 'sleep', 'write', '<!', 'atom\\swap', 'atom\\reset'])
/** `nil:` answers these, and no others that a value is likely to be sent. */
const SAFE_FOR_NIL = /^(get|or|and|if|then|else|cond|same_as|to\\.*|is|is\\(record|number|block)|[=!]=|!|\?|println)$/
/** In sends. It keeps the work for a very long chain in proportion. */
const LONGEST = 32

export const eagerCall: AssertionRule = {
  *send(place, { usage }) {
    const { send, chain } = place
    if (!SKIPPING.has(send.message.name)) return
    const fate = usage.fateOf(chain)
    // A call whose answer goes into a condition, or that has no arguments, is most likely a question, and does no harm.
    const mayAct = send.message.name === 'if' || (fate === 'final' && !send.isOperator && send === chain.sends.at(-1))
    for (const term of argumentsOf(send)) {
      const call = term.kind === 'chain' ? term.sends.find(({ message }) => message === CALL) : undefined
      if (call && (fate === 'dropped' || (mayAct && argumentsOf(call).length > 0)))
        yield { ...warning(place, term, 'called'), on: call, about: send.message, refuses: isHostFunction }
    }
  },
}

export const eagerArgument: SyntaxRule = {
  *term(chain, context) {
    if (chain.kind !== 'chain') return
    for (const [index, send] of chain.sends.entries()) {
      if (!SKIPPING.has(send.message.name) || context.mayDefine(send.message)) continue
      const guarded = index < LONGEST ? pathsGuardedBy(chain.first, chain.sends.slice(0, index)) : []
      const isChoiceOfActs = send.message.name === 'if' && context.usage.fateOf(chain) === 'dropped'
      for (const term of argumentsOf(send)) {
        const chains = eagerChains(term)
        const last = term.kind === 'chain' ? term.sends[term.sends.length - 1].message.name : undefined
        if (chains.some((inner) => guarded.some((guard) => goesPast(pathOf(inner), guard))))
          yield warning({ send, chain, index }, term, 'worked out')
        else if (last !== undefined && (ACTING.has(last) || (isChoiceOfActs && !(term as Chain).sends.every(isBare))))
          yield warning({ send, chain, index }, term, 'done')
        else if (
          chains.some(
            ({ first, sends }) =>
              sends[0].message === CALL && first.kind === 'name' && context.usage.isItself(first.variable),
          )
        )
          yield warning({ send, chain, index }, term, 'called')
      }
    }
  },
}

function warning({ send, chain }: SendInChain, term: Term, verb: string): Warning {
  const [subject, block] = [subjectOf(chain, send), `() => ${quoted(term.span)}`]
  const { name } = send.message
  const branches = argumentsOf(send).map((each) =>
    each.kind === 'chain' ? `() => ${quoted(each.span)}` : quoted(each.span),
  )
  const cure =
    name === 'if'
      ? `if(${branches.join(', ')})`
      : name === 'unwrap_or'
        ? `if(value => value, ${block})`
        : `${name === 'and' || name === '&' ? 'then' : 'else'}(${block})`
  const isCompound = chain.sends[chain.sends.indexOf(send) - 1]?.isOperator
  return {
    code: 'eager-argument',
    span: term.span,
    message: `this is ${verb} before ${name}${send.isOperator ? '' : ':'} is sent, whatever the condition`,
    hint: `only a block waits: write ${isCompound ? `(${subject})` : subject}.${cure}`,
  }
}

/** A name, and then each key or message that is sent on from it. */
type Path = readonly string[]

interface Guard {
  readonly path: Path
  /** Set if the test is for a key, so that to read just that is what it guards. */
  readonly isOfKey: boolean
}

/** What the condition that `sends` make of `first` tests the presence of. */
function pathsGuardedBy(first: Term, sends: readonly Send[]): Guard[] {
  const [start, last] = [unwrapped(first), sends.at(-1)]
  if (last === undefined && start.kind === 'chain')
    return start.sends.length < LONGEST ? pathsGuardedBy(start.first, start.sends) : []
  const before = sends.slice(0, -1)
  const name = last?.message.name ?? ''
  const argument = onlyArgument(last)
  const key = argument?.kind === 'constant' ? argument.value : undefined
  if (name === '!') return pathsGuardedBy(first, before)
  if (argument && ['&', '|', 'and'].includes(name))
    return [...pathsGuardedBy(first, before), ...pathsGuardedBy(argument, [])]
  if ((name === '!=' || name === '==') && key === NIL) return pathsGuardedBy(first, before)
  if (start.kind !== 'name') return []
  const path = pathOf({ first: start, sends })
  const isWhole = path.length === sends.length + 1 && sends.every((send) => isBare(send) || send === last)
  if (!isWhole) return []
  if ((name === 'has' || name === 'get') && key instanceof Message)
    return [{ path: [...path.slice(0, -1), key.name], isOfKey: true }]
  return argument ? [] : [{ path, isOfKey: false }]
}

function pathOf({ first, sends }: Pick<Chain, 'first' | 'sends'>): Path {
  const names = sends.slice(0, LONGEST).map((send) => {
    const key = send.message === CALL ? onlyArgument(send) : undefined
    return key?.kind === 'constant' && key.value instanceof Message ? key.value.name : send.message.name
  })
  return first.kind === 'name' ? [first.variable.name, ...names] : []
}

function goesPast(path: Path, guard: Guard): boolean {
  const next = path.at(guard.path.length)
  if (!guard.path.every((name, index) => name === path[index])) return false
  return guard.isOfKey || (next !== undefined && !SAFE_FOR_NIL.test(next) && next !== '&' && next !== '|')
}

/** The chains in `term` that are worked out with it, and so are in no block. */
function eagerChains(term: Term): Chain[] {
  if (term.kind === 'group') return term.items.flatMap(eagerChains)
  return term.kind === 'chain' ? [term, ...[term.first, ...term.sends.flatMap(argumentsOf)].flatMap(eagerChains)] : []
}
