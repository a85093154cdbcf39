// The visitor that turns the resolved tree into closures. `isTail` says that the enclosing block has nothing left to do
// after a term, so that a call there can be a tail call.

import {
  argumentsOf,
  unwrapped,
  type Binding,
  type BlockLiteral,
  type Chain,
  type Group,
  type RunTimeChecks,
  type Send,
  type Term,
} from '../resolver/tree.js'
import { CLOSURE_SLOT, SELF_SLOT, type CompilationUnit, type Realm } from '../runtime/blocks.js'
import { CallSite } from '../runtime/call-site.js'
import { ignoringLeftovers } from '../runtime/ignored-arguments.js'
import { INTRINSICS } from '../runtime/intrinsics.js'
import type { Pattern } from '../runtime/pattern.js'
import { intern, Message } from '../values/message.js'
import { blockLiteral, type BlockParts } from './blocks.js'
import { branchExpression, eitherExpression, InlineBranch, type BranchBlock } from './branches.js'
import { casesExpression, InlineCases } from './cases.js'
import { checkedCalls, checkedTuple } from './checks.js'
import { choiceExpression, InlineChoice } from './choices.js'
import { constant, type Expression } from './expression.js'
import { FrameSlots } from './frame-slots.js'
import { listLiteral, recordLiteral, shapeLiteral, tupleLiteral } from './literals.js'
import type { Observer, SendObserver } from './observer.js'
import { sendExpression } from './sends.js'
import { assignment, CARRIED, sequence, stagedChain } from './statements.js'

/** Each send's closure calls the one before it, so a longer chain is cut into stages that run in a loop. */
const SENDS_PER_STAGE = 8
const EQUALS = intern('==')

export class Compiler {
  constructor(
    private readonly realm: Realm,
    private readonly unit: CompilationUnit,
    private slots: FrameSlots,
    private readonly onProgress: () => void,
    private readonly checks: RunTimeChecks | undefined,
    private readonly observer: Observer | undefined,
  ) {}

  /** `isTail` is for the last one. */
  all(terms: readonly Term[], isTail: boolean): Expression[] {
    return terms.map((term, index) => this.term(term, isTail && index === terms.length - 1))
  }

  private term(term: Term, isTail: boolean): Expression {
    const [ofTuple, ofCalls] = [this.checks?.tuples.get(term), this.checks?.calls.get(term)]
    const expression = this.uncheckedTerm(term, isTail && !ofTuple && !ofCalls)
    const checked = ofTuple ? checkedTuple(expression, ofTuple) : expression
    return ofCalls ? checkedCalls(checked, ofCalls) : checked
  }

  private uncheckedTerm(term: Term, isTail: boolean): Expression {
    if (term.kind === 'chain') return this.chain(term, isTail)
    this.count()
    switch (term.kind) {
      case 'constant':
        return constant(term.value)
      case 'name':
        return this.slots.read(term.variable)
      case 'group': {
        const group = this.group(term, isTail)
        return this.observer && term.bracket !== '(' && term.bracket !== 'do'
          ? this.observer.literal(term, group)
          : group
      }
      case 'block':
        return this.block(term)
      case 'assignment': {
        const value = this.term(term.value, false)
        return assignment(this.pattern(term), value)
      }
    }
  }

  private chain(chain: Chain, isTail: boolean): Expression {
    const { first, sends } = chain
    const stages: Expression[] = []
    let left = this.term(first, false)
    // Set if the last send was an inlined branch. `a.then(…).else(…)` then becomes one expression with both branches.
    let previous: { subject: Expression; inline: InlineBranch } | undefined
    sends.forEach((send, index) => {
      const { message, span, argument } = send
      if (index > 0 && index % SENDS_PER_STAGE === 0) {
        stages.push(left)
        ;[left, previous] = [CARRIED, undefined]
      }
      const check = this.checks?.tuples.get(send)
      if (check) [left, previous] = [checkedTuple(left, check), undefined]
      this.count()
      const site = new CallSite(
        this.realm.definitions.selector(message),
        span,
        isTail && index === sends.length - 1,
        // A send with no written argument still gets what else its left side answers. Some builtins must ignore that.
        argument ? undefined : ignoringLeftovers,
      )
      const literal = argument && INTRINSICS.get(message.name)?.branchesOn ? unwrapped(argument) : undefined
      const observer = this.observer?.send(chain, send)
      if (literal?.kind === 'block') {
        const [subject, inline] = [lastPart(left, observer), new InlineBranch(site, this.branch(literal))]
        left = previous
          ? eitherExpression(previous.subject, previous.inline, inline)
          : branchExpression(subject, inline)
        previous = { subject, inline }
      } else [left, previous] = [this.send(site, left, send, observer), undefined]
      if (observer) [left, previous] = [observer.wrap(left), undefined]
    })
    return stagedChain([...stages, left])
  }

  private send(site: CallSite, left: Expression, send: Send, observer: SendObserver | undefined): Expression {
    const intrinsic = INTRINSICS.get(send.message.name)
    const branches = intrinsic?.chooses ? argumentsOf(send) : []
    if (branches.length === 2 && this.canRunInPlace(branches))
      return choiceExpression(lastPart(left, observer), new InlineChoice(site, this.inPlace(branches)))
    const entries = intrinsic?.picksCase ? casesOf(send) : undefined
    const isChecked = [send.argument, ...argumentsOf(send)].some((term) => term && this.checks?.tuples.has(term))
    if (entries && !isChecked && this.canRunInPlace(entries)) {
      const equals = this.realm.definitions.selector(EQUALS)
      return casesExpression(
        lastPart(left, observer),
        new InlineCases(site, this.slots.reserve(), equals, this.inPlace(entries)),
      )
    }
    if (!send.argument) return sendExpression(site, lastPart(left, observer), undefined)
    return sendExpression(site, left, lastPart(this.term(send.argument, false), observer))
  }

  /** Any other term has to be worked out before the choice is made. A block that reads `self` has to be made. */
  private canRunInPlace(terms: readonly Term[]): boolean {
    return terms.every(
      (term) =>
        (term.kind === 'constant' || term.kind === 'name' || (term.kind === 'block' && term.self === undefined)) &&
        !this.checks?.tuples.has(term),
    )
  }

  private inPlace(terms: readonly Term[]): (BranchBlock | Expression)[] {
    return terms.map((term) => (term.kind === 'block' ? this.branch(term) : this.term(term, false)))
  }

  private group({ bracket, items }: Group, isTail: boolean): Expression {
    if (bracket === 'do') return sequence(this.all(items, isTail))
    if (bracket === '(') return tupleLiteral(this.all(items, isTail && items.length === 1))
    const parts = this.all(items, false)
    return bracket === '[' ? listLiteral(parts) : bracket === '{' ? recordLiteral(parts) : shapeLiteral(parts)
  }

  private block(literal: BlockLiteral): Expression {
    const outer = this.slots
    const slots = (this.slots = new FrameSlots(outer))
    if (literal.self) slots.declare(literal.self, SELF_SLOT)
    if (literal.itself) slots.declare(literal.itself, CLOSURE_SLOT)
    const parts = this.blockParts(literal)
    this.slots = outer
    return blockLiteral(parts, slots)
  }

  /** The block literal after `then`, `else`, `if` or `cond` keeps its variables in the enclosing frame: see branches.ts. */
  private branch(literal: BlockLiteral): BranchBlock {
    const { slots } = this
    const nodesBefore = slots.nodes
    const selfSlot = literal.self && slots.declare(literal.self)
    return { ...this.blockParts(literal), selfSlot, nodes: slots.nodes - nodesBefore }
  }

  private blockParts(literal: BlockLiteral): BlockParts {
    const parameters = this.pattern(literal)
    const body = this.term(literal.body, true)
    return {
      parameters,
      body: this.observer?.body(literal, body) ?? body,
      span: { ...literal.span, length: 1 },
      realm: this.realm,
      unit: this.unit,
      knowsItself: (literal.self ?? literal.itself) !== undefined,
    }
  }

  private pattern({ variables, rest }: Binding): Pattern {
    variables.forEach(() => this.count())
    return { slots: variables.map((variable) => this.slots.declare(variable)), rest }
  }

  private count(): void {
    this.slots.nodes++
    this.unit.nodeCount++
    this.onProgress()
  }
}

/** `part` is the last that a send works out before it is made. */
function lastPart(part: Expression, observer: SendObserver | undefined): Expression {
  return observer ? checkedTuple(part, observer.onSend) : part
}

/** The tests and values of a record literal that is the only argument, if no test can repeat another. */
function casesOf(send: Send): Term[] | undefined {
  const [cases, other] = argumentsOf(send)
  if (other || cases?.kind !== 'group' || cases.bracket !== '{' || cases.items.length % 2 === 1) return undefined
  const entries = cases.items.map(unwrapped)
  const tests = entries
    .filter((_, index) => index % 2 === 0)
    .map((test) => {
      if (test.kind !== 'constant') return test.kind === 'block' ? test : undefined
      return typeof test.value !== 'object' || test.value instanceof Message ? test.value : undefined
    })
  return !tests.includes(undefined) && new Set(tests).size === tests.length ? entries : undefined
}
