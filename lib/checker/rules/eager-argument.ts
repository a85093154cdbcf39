// An argument that is meant to be skipped on some condition, though all arguments are worked out before their send:
// `(coupon != nil:) & (coupon.code == 'A')`, or `vip.if(log.('vip'), 0)`. Only a block waits.

import { argumentsOf, type Chain, type Send, type Term } from '../../resolver/tree.js'
import { isHostFunction } from '../../runtime/blocks.js'
import { CALL } from '../../runtime/calls.js'
import { Message, NIL } from '../../values/message.js'
import type { AssertionRule, SendInChain, SyntaxRule, Warning } from '../rule.js'
import { flattened, isPath, keyOf, onlyArgument, quoted, sendsIn, subjectOf, type FlatChain } from '../syntax.js'
import type { Usage } from '../usage.js'

const CHOOSING = new Set(['if', 'cond'])
const SKIPPING = new Set([...CHOOSING, 'and', 'or', 'unwrap_or', '&', '|'])
const ACTING = new Set(['println', 'eprintln', 'printf', 'panicf', 'sleep', 'write', '<!', 'atom\\swap', 'atom\\reset'])
/** `nil:` answers these, and no others that a value is likely to be sent. */
const SAFE_FOR_NIL = /^(get|or|and|if|then|else|cond|same_as|to\\.*|is|is\\(record|number|block)|[=!]=|[!?&|]|println)$/
/** In sends. It keeps the work for a very long chain in proportion. */
const LONGEST = 32

/**
 * Nobody can tell a host function that acts from one that only answers. It is taken to act if it is a branch, if its
 * answer is dropped, or if it ends the source, with arguments, after `and`.
 */
export const eagerCall: AssertionRule = {
  *send(place, { usage }) {
    const { send, chain } = place
    const { name } = send.message
    const fate = usage.fateOf(chain)
    const isLastAnd = name === 'and' && fate === 'final' && send === chain.sends.at(-1)
    for (const term of skippedBy(send)) {
      const call = term.sends.find(({ message }) => message === CALL)
      if (call && (CHOOSING.has(name) || fate === 'dropped' || (isLastAnd && argumentsOf(call).length > 0)))
        yield { ...warning(place, term, 'called'), on: call, about: send.message, refuses: isHostFunction }
    }
  },
}

export const eagerArgument: SyntaxRule = {
  *term(chain, context) {
    for (const place of chain.kind === 'chain' ? sendsIn(chain) : []) {
      for (const term of context.mayDefine(place.send.message) ? [] : skippedBy(place.send)) {
        const verb = whatHappensTo(term, place, context.usage)
        if (verb) yield warning(place, term, verb)
      }
    }
  },
}

/** The arguments that `send` may have no use for, but for those that are no work. */
function skippedBy(send: Send): Chain[] {
  const terms = SKIPPING.has(send.message.name) ? argumentsOf(send) : []
  const [cases] = terms
  const values =
    send.message.name === 'cond' && cases?.kind === 'group' ? cases.items.filter((_, at) => at % 2 === 1) : terms
  return values
    .flatMap((term) => (term.kind === 'group' && term.bracket === '(' ? term.items : [term]))
    .filter((term) => term.kind === 'chain')
}

/** Set if it does harm to work `term` out whatever the condition. */
function whatHappensTo(term: Chain, { send, chain, flat, index }: SendInChain, usage: Usage): string | undefined {
  const guards = index < LONGEST ? guardsIn({ ...flat, sends: flat.sends.slice(0, index) }) : []
  const chains = eagerChains(term)
  if (chains.some((inner) => guards.some((guard) => goesPast(pathOf(inner), guard)))) return 'worked out'
  const isChoiceOfActs = CHOOSING.has(send.message.name) && usage.fateOf(chain) === 'dropped' && !isPath(term)
  if (isChoiceOfActs || ACTING.has(term.sends[term.sends.length - 1].message.name)) return 'done'
  const recurses = ({ first, sends }: Chain): boolean =>
    sends[0].message === CALL && first.kind === 'name' && usage.isItself(first.variable)
  return chains.some(recurses) ? 'called' : undefined
}

function warning({ send, chain }: SendInChain, term: Term, verb: string): Warning {
  const { name } = send.message
  const inBlock = (each: Term): string => `${each.kind === 'chain' ? '() => ' : ''}${quoted(each.span)}`
  const cures: Record<string, string> = {
    if: `if(${argumentsOf(send).map(inBlock).join(', ')})`,
    cond: `cond { … (${inBlock(term)}) … }`,
    unwrap_or: `if(value => value, ${inBlock(term)})`,
  }
  const cure = cures[name] ?? `${name === 'and' || name === '&' ? 'then' : 'else'}(${inBlock(term)})`
  const subject = subjectOf(chain, send)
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

/** What a condition tests the presence of. */
interface Guard {
  readonly path: Path
  /** Set if the test is for a key, so that to read just that is what it guards. */
  readonly isOfKey: boolean
}

function guardsIn({ first, sends }: FlatChain): Guard[] {
  if (sends.length >= LONGEST) return []
  const [before, last] = [{ first, sends: sends.slice(0, -1) }, sends.at(-1)]
  const name = last?.message.name ?? ''
  const argument = onlyArgument(last)
  const key = argument?.kind === 'constant' ? argument.value : undefined
  if (argument && ['&', '|', 'and'].includes(name)) return [...guardsIn(before), ...guardsIn(flattened(argument))]
  if (name === '!' || name === 'is\\record' || ((name === '!=' || name === '==') && key === NIL))
    return guardsIn(before)
  if ((name === 'has' || name === 'get') && key instanceof Message && isPath(before))
    return [{ path: [...pathOf(before), key.name], isOfKey: true }]
  return isPath({ first, sends }) ? [{ path: pathOf({ first, sends }), isOfKey: false }] : []
}

function pathOf({ first, sends }: FlatChain): Path {
  const names = sends.slice(0, LONGEST).map((send) => ((send.message === CALL && keyOf(send)) || send.message).name)
  return first.kind === 'name' ? [first.variable.name, ...names] : []
}

function goesPast(path: Path, guard: Guard): boolean {
  const next = path.at(guard.path.length)
  if (!guard.path.every((name, index) => name === path[index])) return false
  return guard.isOfKey || (next !== undefined && !SAFE_FOR_NIL.test(next))
}

/** The chains in `term` that are worked out with it, and so are in no block. */
function eagerChains(term: Term): Chain[] {
  if (term.kind === 'group') return term.items.flatMap(eagerChains)
  return term.kind === 'chain' ? [term, ...[term.first, ...term.sends.flatMap(argumentsOf)].flatMap(eagerChains)] : []
}
