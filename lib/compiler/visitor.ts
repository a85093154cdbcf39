// The visitor that turns the concrete syntax tree into closures: one method for each rule of the grammar.
// `isTail` says that nothing is left for the enclosing block to do afterwards, so a call there takes no stack.

import type { IToken } from 'chevrotain'
import type * as Cst from '../../grammar/cst.js'
import { stringValue } from '../../grammar/strings.js'
import { FOREIGN_NAMES, suggestSpace } from '../advice/habits.js'
import { nearest } from '../advice/spelling.js'
import { failure, type GabError } from '../base/errors.js'
import { onCredit } from '../base/meter.js'
import type { Source, Span } from '../base/source.js'
import type { Home } from '../runtime/blocks.js'
import { Site } from '../runtime/dispatch.js'
import type { Pattern } from '../runtime/pattern.js'
import { intern } from '../values/message.js'
import { shorten } from '../values/show.js'
import { blockLiteral, type BlockParts } from './blocks.js'
import { Arm, branchExpression, eitherExpression, isBranching, type Branch } from './branches.js'
import { constant, type Expression } from './expression.js'
import { listLiteral, recordLiteral, shapeLiteral, tupleLiteral } from './literals.js'
import { BlockScope, BranchScope, type Scope } from './scope.js'
import { sendExpression } from './sends.js'
import { assignment, CARRIED, sequence, stagedChain } from './statements.js'
import { firstToken, readTargets, type Targets } from './targets.js'

type Operand = Cst.OperandCstChildren
type Step = Cst.StepCstNode | Cst.SendCstNode

/** A send, and what stands on its right. */
interface Send {
  readonly site: Site
  readonly right: Expression | Arm | undefined
}

/** Each send's closure calls the one before it, so a longer chain is cut into stages that run in a loop. */
const SENDS_PER_STAGE = 8

export class Visitor {
  constructor(
    private readonly source: Source,
    private readonly home: Home,
    private scope: Scope,
    private readonly onProgress: () => void,
  ) {}

  /** The expressions of a body. `isTail` is for the last one. */
  body({ children }: Cst.BodyCstNode, isTail: boolean): Expression[] {
    const expressions = children.expression ?? []
    return expressions.map((expression, index) =>
      this.expression(expression, isTail && index === expressions.length - 1),
    )
  }

  private expression({ children }: Cst.ExpressionCstNode, isTail: boolean): Expression {
    return this.chain(children.operand[0].children, children.step ?? [], isTail)
  }

  private chain(first: Operand, steps: readonly Step[], isTail: boolean): Expression {
    const stages: Expression[] = []
    let left = this.operand(first, isTail && steps.length === 0)
    let previous: { subject: Expression; arm: Arm } | undefined
    steps.forEach((step, index) => {
      if (index > 0 && index % SENDS_PER_STAGE === 0) {
        stages.push(left)
        ;[left, previous] = [CARRIED, undefined]
      }
      const { site, right } = this.step(step, isTail && index === steps.length - 1)
      const subject = left
      if (!(right instanceof Arm)) left = sendExpression(site, left, right)
      else left = previous ? eitherExpression(previous.subject, previous.arm, right) : branchExpression(left, right)
      previous = right instanceof Arm ? { subject, arm: right } : undefined
    })
    return stagedChain([...stages, left])
  }

  private step(step: Step, isTail: boolean): Send {
    if (step.name === 'send') return this.send(step.children, isTail)
    const { send, Operator, chain } = step.children
    if (send) return this.send(send[0].children, isTail)
    const [operator] = Operator as IToken[]
    const right = chain && this.chain(chain[0].children.operand[0].children, chain[0].children.send ?? [], false)
    return { site: this.site(operator, operator.image, isTail), right }
  }

  private send({ Send: [token], operand }: Cst.SendCstChildren, isTail: boolean): Send {
    const site = this.site(token, token.image.slice(1), isTail)
    const argument = operand?.[0].children
    const literal = argument && isBranching(site.selector.message) ? asBlockLiteral(argument) : undefined
    return { site, right: literal ? new Arm(site, this.branch(literal)) : argument && this.operand(argument, false) }
  }

  private operand(operand: Operand, isTail: boolean): Expression {
    this.count()
    const binding = operand.binding?.[0].children
    if (binding) return binding.Arrow ? this.block(operand) : this.assignment(operand, binding)
    if (operand.group) return this.group(operand.group[0].children, isTail)

    const token = firstToken(operand)
    if (operand.Name) return this.name(token)
    if (operand.StringLiteral) return constant(stringValue(token.image, token.startOffset))
    if (operand.MessageLiteral) return constant(intern(token.image.slice(0, -1)))
    return constant(token.image[0] === '-' ? -Number(token.image.slice(1)) : Number(token.image))
  }

  private group({ open, body: [body] }: Cst.GroupCstChildren, isTail: boolean): Expression {
    const bracket = open?.[0].image
    if (bracket === 'do') return sequence(this.body(body, isTail))
    if (bracket === '(') return tupleLiteral(this.body(body, isTail && body.children.expression?.length === 1))
    const items = this.body(body, false)
    return bracket === '[' ? listLiteral(items) : bracket === '{' ? recordLiteral(items) : shapeLiteral(items)
  }

  private name(token: IToken): Expression {
    const found = this.scope.resolve(token.image)
    if (found) return found
    const hint = onCredit(() => this.explainUnbound(token))
    throw failure('unbound', `${shorten(token.image, 80)} is not bound`, hint).at(this.spanOf(token))
  }

  private assignment(operand: Operand, binding: Cst.BindingCstChildren): Expression {
    const targets = this.targets(operand)
    const [value] = binding.expression
    const newName =
      operand.Name && !targets.rest && !this.scope.isBound(operand.Name[0].image) ? operand.Name[0].image : undefined
    const literal = newName === undefined ? undefined : soleBlockLiteral(value)
    const right = literal ? this.block(literal, newName) : this.expression(value, false)
    return assignment(this.declare(targets), right)
  }

  private block(literal: Operand, ownName?: string): Expression {
    const scope = new BlockScope(this.scope, ownName)
    return blockLiteral(this.blockParts(literal, scope), scope.layout)
  }

  private branch(literal: Operand): Branch {
    const scope = new BranchScope(this.scope)
    const nodesBefore = scope.layout.nodes
    return { ...this.blockParts(literal, scope), selfSlot: scope.selfSlot, nodes: scope.layout.nodes - nodesBefore }
  }

  private blockParts(literal: Operand, scope: Scope): BlockParts {
    const outer = this.scope
    this.scope = scope
    const parameters = this.declare(this.targets(literal))
    const body = this.expression((literal.binding as Cst.BindingCstNode[])[0].children.expression[0], true)
    this.scope = outer
    return { parameters, body, span: this.spanOf(firstToken(literal)), home: this.home }
  }

  private targets(operand: Operand): Targets {
    return readTargets(operand, operand.binding?.[0].children.Rest?.[0], (at, text, hint) =>
      this.bindingError(at, text, hint),
    )
  }

  /** A name that repeats gets a slot that nobody reads. */
  private declare({ names, rest }: Targets): Pattern {
    const seen = new Set<string>()
    const slots = names.map((token) => {
      this.count()
      if (this.scope.isFrozen(token.image)) {
        const text = `${shorten(token.image, 80)} was read from outside this block, so the block cannot assign it`
        throw this.bindingError(token, text, 'a block captures values, not variables: pick a new name')
      }
      return seen.size === seen.add(token.image).size ? this.scope.newSlot() : this.scope.slotFor(token.image)
    })
    return { slots, rest }
  }

  private site(token: IToken, name: string, isTail: boolean): Site {
    this.count()
    return new Site(this.home.definitions.selector(intern(name)), this.spanOf(token), isTail)
  }

  private explainUnbound({ image, startOffset }: IToken): string | undefined {
    // In `x=-1` or `(a b)=>-1` the name was meant to be bound, by a sign that ran into the next one.
    const following = this.source.text.slice(startOffset + image.length, startOffset + image.length + 80)
    const glued = /^[\w\\ ,)]*(\*{1,2}=>?|=>?[-+*/!])(?!=)/.exec(following)
    if (glued) return suggestSpace(glued[1])
    const guess = nearest(image, this.scope.visibleNames())
    return FOREIGN_NAMES.get(image) ?? (guess && `did you mean ${guess}?`)
  }

  private bindingError(at: IToken, text: string, hint?: string): GabError {
    return failure('binding', text, hint).at(this.spanOf(at))
  }

  private spanOf(token: IToken): Span {
    return { source: this.source, start: token.startOffset, length: token.image.length }
  }

  private count(): void {
    this.scope.layout.nodes++
    this.onProgress()
  }
}

/** The block literal that `operand` is, within any parentheses. */
function asBlockLiteral(operand: Operand): Operand | undefined {
  if (operand.binding) return operand.binding[0].children.Arrow ? operand : undefined
  const group = operand.group?.[0].children
  const inside = group?.open?.[0].image === '(' ? group.body[0].children.expression : undefined
  return inside?.length === 1 ? soleBlockLiteral(inside[0]) : undefined
}

function soleBlockLiteral({ children }: Cst.ExpressionCstNode): Operand | undefined {
  return children.step ? undefined : asBlockLiteral(children.operand[0].children)
}
