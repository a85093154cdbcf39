// Values that are left over from a tuple, and are taken as the next arguments. `order.take(phone:)` answers the record
// and then the phone number, so in `order.take(phone:).put(seen: true:)` the number is the key.

import { needsArgument } from '../../builtins/define.js'
import { readSignature } from '../../builtins/signature.js'
import { argumentsOf, type Send, type Term } from '../../resolver/tree.js'
import type { Definitions } from '../../runtime/definitions.js'
import { ignoresLeftovers } from '../../runtime/ignored-arguments.js'
import type { Assertion, AssertionRule, TypeRule } from '../rule.js'
import { flattened, isPath, quoted, subjectOf, type FlatChain } from '../syntax.js'
import { joined } from '../types/abstract-type.js'

/** These are made to be sent to a tuple. */
const FOR_TUPLES = /^(if|then|else|and|or|ok|assert|unwrap|unwrap_or|first|second|all|to\\option|to\\result)$/

const isSeveral = (_first: unknown, count: number): boolean => count > 1

export const leftoverValues: AssertionRule = {
  *send({ send, chain, flat, index }, { definitions }) {
    const { name } = send.message
    const source = sourceOfLeftovers(flat, index)
    if (source && !FOR_TUPLES.test(name) && takesArguments(send, definitions)) {
      const subject = subjectOf(chain, send)
      yield {
        ...warning(
          source,
          send.span,
          subject,
          `${name === '' ? 'the call' : `${name}:`} takes the rest as its arguments`,
        ),
        on: send,
      }
    }
    const terms = argumentsOf(send)
    // A builtin's last argument, or a block's, may have more behind it: that is dropped.
    yield* inRow(name === 'push' ? terms : terms.slice(0, -1), `${name}: takes the rest as arguments too`)
    for (const term of name === 'if' ? terms.slice(-2) : [])
      if (term.kind === 'chain' && !isPath(flattened(term)))
        yield {
          on: term,
          about: send.message,
          refuses: (_first, count) => count > 1 || count === 0,
          code: 'leftover-values',
          span: term.span,
          message: 'this is not just one value, so it shifts the branches of if:',
          hint: `write () => ${quoted(term.span)}`,
        }
  },

  *term(term) {
    if (term.kind === 'group' && term.bracket === '{')
      yield* inRow(
        term.items.filter((_, index) => index % 2 === 1),
        'the record takes the rest as a key',
      )
  },
}

/** Whatever has left them, values that push a builtin's written arguments past its parameters. */
export const displacedArguments: TypeRule = {
  builtinSend({ send, name, subject, passed, written, previous }, _context, builtins) {
    const count = passed.values.length + joined(written).values.length
    const isTooMany = builtins.every(({ signature }) => {
      const { parameters } = readSignature(signature)
      return count > parameters.length && parameters.every(({ mark }) => mark !== '*')
    })
    if (!previous || passed.values.length === 0 || written.length === 0 || !isTooMany) return undefined
    return warning(previous.send, send.span, subject, `${name}: takes the rest in place of what is written`)
  },
}

function* inRow(terms: readonly Term[], consequence: string): Iterable<Assertion> {
  for (const term of terms) {
    const flat = flattened(term)
    const source = sourceOfLeftovers(flat, flat.sends.length)
    if (source) yield { ...warning(source, term.span, quoted(term.span), consequence), on: term }
  }
}

/** The send just before `index` that may answer more than was wanted of it. For `.pop.unwrap` that is the `pop`. */
function sourceOfLeftovers({ sends }: FlatChain, index: number): Send | undefined {
  const [before, last] = [sends[index - 2], sends[index - 1]] as (Send | undefined)[]
  if (last?.message.name === 'take') return last
  if (!last?.message.name.match(/^unwrap(_or)?$/)) return undefined
  return before?.message.name.match(/^(pop|split)$/) ? before : undefined
}

/** With nothing written, a builtin that needs arguments is meant to get the tuple. One that can do without is not. */
function takesArguments(send: Send, definitions: Definitions): boolean {
  if (argumentsOf(send).length > 0) return true
  const hasOptions = (signature = ''): boolean =>
    !needsArgument(signature) && readSignature(signature).parameters.some(({ mark }) => mark === '?')
  const { builtins } = definitions.selector(send.message)
  return !ignoresLeftovers(send.message.name) && builtins.some(({ signature }) => hasOptions(signature))
}

function warning(source: Send, span: Send['span'], subject: string, consequence: string): Omit<Assertion, 'on'> {
  const { name } = source.message
  return {
    about: source.message,
    refuses: isSeveral,
    code: 'leftover-values',
    span,
    message: `${name === '' ? 'the call' : `${name}:`} answers several values, and ${consequence}`,
    hint: `to keep only the first, write ${subject}.self${name === 'take' ? '; to drop keys, write without(key)' : ''}`,
  }
}
