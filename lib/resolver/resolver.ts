// The visitor that turns the concrete syntax tree into a resolved one: one method for each rule of the grammar.

import type { IToken } from 'chevrotain'
import type * as Cst from '../../grammar/cst.js'
import { stringValue } from '../../grammar/strings.js'
import { explainUnbound } from '../hints/unbound.js'
import { asGabError, failure, type GabError } from '../base/errors.js'
import { spanning, type Source, type Span } from '../base/source.js'
import { internalized } from '../text/ropes.js'
import { numberFrom, type Arithmetic } from '../values/arithmetic.js'
import { intern } from '../values/message.js'
import { shorten } from '../values/show.js'
import type { Value } from '../values/value.js'
import { BlockScope, ProgramScope, type Environment, type Scope } from './scope.js'
import { fromGrammar } from './syntax-errors.js'
import { firstToken, readTargets, type Targets } from './targets.js'
import type { Assignment, BlockLiteral, Group, Send, Term, Tree, Variable } from './tree.js'

type Operand = Cst.OperandCstChildren
type Step = Cst.StepCstNode | Cst.SendCstNode

/** Only this many unbound names get a spelling suggestion, because each suggestion scans all the bound names. */
const MAX_GUESSES = 20

export interface Listener {
  /** Called for each error. If it returns instead of throwing, the resolver continues as well as it can. */
  report(error: GabError): void
  /** Called often, and may throw to give up. */
  onProgress(): void
}

export class Resolver {
  private readonly program: ProgramScope
  private readonly unbound = new Map<string, Variable>()
  private scope: Scope
  private guesses = 0

  constructor(
    private readonly source: Source,
    environment: Environment,
    private readonly arithmetic: Arithmetic,
    private readonly listener: Listener,
  ) {
    this.scope = this.program = new ProgramScope(environment)
  }

  tree(root: Cst.BodyCstNode): Tree {
    const { source, program } = this
    const body = this.body(root)
    return { source, body, outside: new Map([...program.readFromOutside, ...this.unbound]), assigned: program.own }
  }

  private body({ children }: Cst.BodyCstNode): Term[] {
    return (children.expression ?? []).map((expression) => this.expression(expression))
  }

  private expression({ children }: Cst.ExpressionCstNode): Term {
    return this.chain(children.operand[0].children, children.step ?? [])
  }

  private chain(operand: Operand, steps: readonly Step[]): Term {
    const first = this.operand(operand)
    if (steps.length === 0) return first
    const sends = steps.map((step) => this.step(step))
    const last = sends[sends.length - 1]
    return { kind: 'chain', first, sends, span: spanning(first.span, (last.argument ?? last).span) }
  }

  private step(step: Step): Send {
    this.listener.onProgress()
    if (step.name === 'send') return this.send(step.children)
    const { send, Operator, chain } = step.children
    if (send) return this.send(send[0].children)
    const [operator] = Operator as IToken[]
    const argument = chain && this.chain(chain[0].children.operand[0].children, chain[0].children.send ?? [])
    return { message: intern(operator.image), span: this.spanOf(operator), isOperator: true, argument }
  }

  private send({ Send: [token], operand }: Cst.SendCstChildren): Send {
    const argument = operand && this.operand(operand[0].children)
    return { message: intern(token.image.slice(1)), span: this.spanOf(token), isOperator: false, argument }
  }

  private operand(operand: Operand, itself?: Variable): Term {
    this.listener.onProgress()
    const binding = operand.binding?.[0].children
    if (binding) return binding.Arrow ? this.block(operand, binding, itself) : this.assignment(operand, binding)
    if (operand.group) return this.group(operand.group[0].children, itself)

    const token = firstToken(operand)
    const span = this.spanOf(token)
    if (operand.Name) return { kind: 'name', variable: this.scope.resolve(token.image) ?? this.missing(token), span }
    return { kind: 'constant', value: this.literal(operand, token), span }
  }

  private number(image: string): Value {
    const nearest = image[0] === '-' ? -Number(image.slice(1)) : Number(image)
    // A strict interpreter leaves a literal's lost digits to the checker, where a comment can allow them.
    return this.arithmetic.isExact ? numberFrom(image, nearest, this.arithmetic) : nearest
  }

  private literal(operand: Operand, { image, startOffset }: IToken): Value {
    if (operand.MessageLiteral) return intern(image.slice(0, -1))
    try {
      if (operand.NumberLiteral) return this.number(image)
      return internalized(stringValue(image, startOffset))
    } catch (thrown) {
      this.listener.report(fromGrammar(thrown, this.source))
      return image
    }
  }

  /**
   * `itself` is set if the group only wraps a block literal being assigned. It is the name the block can recurse by.
   */
  private group(group: Cst.GroupCstChildren, itself: Variable | undefined): Group {
    const [open] = group.open as IToken[]
    const [close] = (group.RightParen ?? group.RightBracket ?? group.RightBrace ?? group.End) as IToken[]
    const [body] = group.body
    const items = itself
      ? [this.operand((body.children.expression as Cst.ExpressionCstNode[])[0].children.operand[0].children, itself)]
      : this.body(body)
    return {
      kind: 'group',
      bracket: open.image as Group['bracket'],
      items,
      span: spanning(this.spanOf(open), this.spanOf(close)),
    }
  }

  private assignment(operand: Operand, binding: Cst.BindingCstChildren): Assignment {
    const targets = this.targets(operand, binding)
    const [expression] = binding.expression
    const [name] = operand.Name ?? []
    const mayRecurse = name && !targets.rest && isBlockLiteral(expression) && !this.scope.isBound(name.image)
    const value = mayRecurse
      ? this.operand(expression.children.operand[0].children, {
          name: name.image,
          origin: 'local',
          span: this.spanOf(name),
        })
      : this.expression(expression)
    const span = spanning(this.spanOf(firstToken(operand)), value.span)
    return { kind: 'assignment', variables: this.declare(targets), rest: targets.rest, value, span }
  }

  private block(operand: Operand, binding: Cst.BindingCstChildren, itself: Variable | undefined): BlockLiteral {
    const outer = this.scope
    const scope = (this.scope = new BlockScope(outer, itself))
    const targets = this.targets(operand, binding)
    const variables = this.declare(targets)
    const body = this.expression(binding.expression[0])
    this.scope = outer
    const span = spanning(this.spanOf(firstToken(operand)), body.span)
    return { kind: 'block', variables, rest: targets.rest, body, self: scope.self, itself, span }
  }

  private targets(operand: Operand, binding: Cst.BindingCstChildren): Targets {
    try {
      return readTargets(operand, binding.Rest?.[0], (at, text, hint) =>
        failure('binding', text, hint).at(this.spanOf(at)),
      )
    } catch (thrown) {
      this.listener.report(asGabError(thrown))
      return { names: [], rest: undefined }
    }
  }

  /** Creates a variable for each name. If a name repeats, the repeat gets a variable that is never read. */
  private declare({ names }: Targets): Variable[] {
    const { scope } = this
    const seen = new Set<string>()
    return names.map((token) => {
      this.listener.onProgress()
      const { image: name } = token
      const span = this.spanOf(token)
      if (scope.isFrozen(name)) {
        const text = `${shorten(name, 80)} was read from outside this block, so the block cannot assign it`
        this.listener.report(
          failure('binding', text, 'a block captures values, not variables: pick a new name').at(span),
        )
      }
      if (seen.size === seen.add(name).size) return { name, origin: 'local', span }
      const variable: Variable = { name, origin: 'local', span, previous: scope.own.get(name) }
      scope.own.set(name, variable)
      return variable
    })
  }

  private missing(token: IToken): Variable {
    const { image: name } = token
    const span = this.spanOf(token)
    if (name === '') return { name, origin: 'unbound' }
    const hint = explainUnbound(span, this.guesses++ < MAX_GUESSES ? this.scope.visibleNames() : [])
    this.listener.report(failure('unbound', `${shorten(name, 80)} is not bound`, hint).at(span))
    if (!this.unbound.has(name)) this.unbound.set(name, { name, origin: 'unbound' })
    return this.unbound.get(name) as Variable
  }

  private spanOf(token: IToken): Span {
    return { source: this.source, start: token.startOffset, length: token.image.length }
  }
}

/** Whether an expression is a block literal, ignoring any parentheses around it. */
function isBlockLiteral({ children }: Cst.ExpressionCstNode): boolean {
  const operand = children.operand[0].children
  if (children.step) return false
  if (operand.binding) return operand.binding[0].children.Arrow !== undefined
  const group = operand.group?.[0].children
  const inside = group?.open?.[0].image === '(' ? group.body[0].children.expression : undefined
  return inside?.length === 1 && isBlockLiteral(inside[0])
}
