// Mistakes that show in how a source is written, whatever its values.

import { hasMessageLiteral } from '../../grammar/spelling.js'
import type { Span } from '../base/source.js'
import { eachTerm, type Chain, type Constant, type Group, type Send, type Term, type Tree } from '../resolver/tree.js'
import { CALL } from '../runtime/calls.js'
import type { Message } from '../values/message.js'
import { shorten } from '../values/show.js'
import { quoted, type Warnings } from './problems.js'

/** How tightly operators bind in most other languages. */
const USUAL_PRECEDENCE = new Map(
  ['<!', '|', '&', '== != < <= > >=', '->', '<< >>', '+ -', '* / %'].flatMap((level, rank) =>
    level.split(' ').map((name) => [name, rank] as const),
  ),
)

const LOGICAL = USUAL_PRECEDENCE.get('&') as number

export function checkLayout(tree: Tree, isRedefined: (message: Message) => boolean, warnings: Warnings): void {
  const fillsIn = tree.source.text.includes('.replace')
  checkNeighbours(tree.body, warnings)
  eachTerm(tree.body, (term) => {
    if (term.kind === 'group') checkNeighbours(term.items, warnings)
    if (term.kind === 'group' && term.bracket === '{') checkColons(term, warnings)
    if (term.kind === 'group' && (term.bracket === '[' || (term.bracket === '(' && term.items.length > 0)))
      for (const item of term.items) if (item.kind === 'chain') checkNegations(item, term.bracket === '[', warnings)
    if (term.kind === 'chain') checkSigns(term, warnings)
    if (term.kind === 'chain') checkPrecedence(term, isRedefined, warnings)
    if (term.kind === 'constant' && typeof term.value === 'string' && !fillsIn)
      checkTemplate(term, term.value, warnings)
  })
  for (const term of tree.body) if (term.kind === 'chain') checkNegations(term, false, warnings)
}

export function endOf({ start, length }: Span): number {
  return start + length
}

export function leftmost(term: Term): Term {
  return term.kind === 'chain' ? term.first : term
}

/** Whether `second` is a bracket right behind `first`, as in `f(2)` and `xs[0]`, which are two values each. */
export function isApplied(first: Term, second: Term | undefined): boolean {
  const group = second && leftmost(second)
  const isCallable =
    first.kind !== 'constant' &&
    !(first.kind === 'group' && first.bracket === '[' && group?.kind === 'group' && group.bracket === '[')
  const last = first.span.source.text[endOf(first.span) - 1]
  return (
    isCallable &&
    last !== ':' &&
    group?.kind === 'group' &&
    '(['.includes(group.bracket) &&
    group.span.start === endOf(first.span)
  )
}

function checkNeighbours(terms: readonly Term[], warnings: Warnings): void {
  terms.forEach((term, index) => {
    if (!isApplied(term, terms[index + 1])) return
    const { span, bracket } = leftmost(terms[index + 1]) as Group
    const inside = quoted({ ...span, start: span.start + 1, length: Math.max(0, span.length - 2) })
    const what = bracket === '(' ? 'call a block' : 'read by key'
    warnings.add(
      'habit',
      span,
      `this is a value of its own: it does not ${what}`,
      `to ${what}, put a dot first: ${quoted(term.span)}.(${inside})`,
    )
  })
}

function checkColons({ items }: Group, warnings: Warnings): void {
  items.forEach((item, index) => {
    if (
      index === 0 ||
      item.kind !== 'constant' ||
      item.value !== CALL ||
      item.span.start > endOf(items[index - 1].span) + 1
    )
      return
    const key = items[index - 1]
    const name =
      key.kind === 'constant' && typeof key.value === 'string' && hasMessageLiteral(key.value) ? key.value : undefined
    const plain = `{ ${quoted(key.span)} value }`
    warnings.add(
      'record-pairs',
      item.span,
      'a colon after this key is a value of its own',
      name ? `write { ${shorten(name, 60)}: value }, or for a string key ${plain}` : `write ${plain}`,
    )
  })
}

/** Separators before an operator are skipped, so `5, -x` subtracts. */
function checkNegations({ sends }: Chain, isInList: boolean, warnings: Warnings): void {
  for (const { message, span, isOperator, argument } of sends) {
    if (!isOperator || message.name !== '-' || argument?.span.start !== endOf(span)) continue
    const before = span.source.text.slice(Math.max(0, span.start - 80), span.start)
    if (!(isInList ? /[\s,;]$/ : /[\n,;][ \t]*$/).test(before)) continue
    const value = quoted(argument.span)
    warnings.add(
      'habit',
      span,
      `this subtracts ${value} from the value before it`,
      `to negate, write ${value}.negate; to subtract, put a space after the -`,
    )
  }
}

/** In `x * -y` the `*` gets nothing, and the `-` subtracts. */
function checkSigns({ sends }: Chain, warnings: Warnings): void {
  sends.forEach(({ message, span, isOperator, argument }, index) => {
    const next = sends.at(index + 1)
    const isBinary = isOperator && !argument && USUAL_PRECEDENCE.has(message.name)
    if (
      !isBinary ||
      next?.message.name !== '-' ||
      next.argument?.span.start !== endOf(next.span) ||
      span.source.text[span.start - 1] !== ' '
    )
      return
    warnings.add(
      'habit',
      span,
      `${message.name} gets no argument here: the - after it subtracts`,
      `to negate, write ${quoted(next.argument.span)}.negate`,
    )
  })
}

function checkPrecedence(
  { first, sends }: Chain,
  isRedefined: (message: Message) => boolean,
  warnings: Warnings,
): void {
  const rankOf = (send: Send | undefined): number | undefined =>
    send?.isOperator && send.argument && !isRedefined(send.message)
      ? USUAL_PRECEDENCE.get(send.message.name)
      : undefined
  for (let index = 1; index < sends.length; index++) {
    const [loose, tight] = [sends[index - 1], sends[index]]
    const [low, high] = [rankOf(loose), rankOf(tight)]
    if (low === undefined || high === undefined || high <= low) continue
    const operand = loose.argument as Term
    // `flags & 4 == 0` is read as it is meant.
    const isBitwise = low <= LOGICAL && low > 0 && rankOf(sends[index - 2]) !== LOGICAL + 1
    if (isBitwise && operand.kind === 'constant' && typeof operand.value === 'number') continue
    let [start, end] = [index - 1, index + 1]
    while (rankOf(sends[start - 1]) !== undefined) start--
    while (rankOf(sends[end]) !== undefined) end++
    const operators = sends.slice(start, end)
    const head = quoted({ ...first.span, length: operators[0].span.start - first.span.start }).trim()
    const [before, after] = [loose, tight].map(({ message }) => message.name)
    const usual = operators.length > 12 ? `… ${before} (… ${after} …)` : grouped(head, operators)
    const hint = `write ${usual}, or if that order is meant, put what comes before ${after} in parentheses`
    warnings.add('precedence', tight.span, `operators go left to right, so ${before} is done before ${after}`, hint)
    index = end
  }
}

/** The operations as other languages would read them, with the parentheses that Gab needs for that. */
function grouped(head: string, operators: readonly Send[]): string {
  if (operators.length === 0) return head
  const ranks = operators.map(({ message }) => USUAL_PRECEDENCE.get(message.name) as number)
  const lowest = Math.min(...ranks)
  const at = ranks.lastIndexOf(lowest)
  const left = grouped(head, operators.slice(0, at))
  const right = grouped(quoted((operators[at].argument as Term).span), operators.slice(at + 1))
  const isCondition = lowest <= LOGICAL && at > 0 && Math.min(...ranks.slice(0, at)) > lowest
  return `${isCondition ? `(${left})` : left} ${operators[at].message.name} ${at < operators.length - 1 ? `(${right})` : right}`
}

function checkTemplate({ span }: Constant, text: string, warnings: Warnings): void {
  const [, name] = /\$\{([a-z][\w.]{0,60})\}/.exec(text) ?? []
  if (name && span.source.text[span.start] === "'")
    warnings.add('habit', span, 'nothing is filled into a string', `write '… $ …'.sprintf(${name})`)
}
