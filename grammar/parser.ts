// The grammar of Gab. Every choice is greedy and needs one token of lookahead.
// After changing a rule, run `npm run generate` to bring cst.ts up to date.

import { CstParser, type CstNode, type IToken, type ParserMethod } from 'chevrotain'
import { GrammarError, rangeOf } from './syntax-error.js'
import * as token from './tokens.js'

type Rule = ParserMethod<[], CstNode>

export class GabParser extends CstParser {
  /** How many more brackets, blocks and assignments may open. */
  nestingLeft = 0
  onProgress: (() => void) | undefined

  /** Chevrotain's checks of the grammar cost start-up time, so only a test turns them on. */
  constructor({ validate = false } = {}) {
    super(token.vocabulary, { maxLookahead: 1, skipValidations: !validate })
    this.performSelfAnalysis()
  }

  readonly body: Rule = this.RULE('body', () => {
    this.MANY(() =>
      this.OR<unknown>([{ ALT: () => this.CONSUME(token.Separator) }, { ALT: () => this.SUBRULE(this.expression) }]),
    )
  })

  readonly expression: Rule = this.RULE('expression', () => {
    this.SUBRULE(this.operand)
    this.MANY(() => this.SUBRULE(this.step))
  })

  readonly step: Rule = this.RULE('step', () => {
    this.OR([
      { ALT: () => this.SUBRULE(this.send) },
      {
        ALT: () => {
          this.CONSUME(token.Operator)
          this.OPTION(() => this.SUBRULE(this.chain))
        },
      },
    ])
  })

  readonly chain: Rule = this.RULE('chain', () => {
    this.SUBRULE(this.operand)
    this.MANY(() => this.SUBRULE(this.send))
  })

  readonly send: Rule = this.RULE('send', () => {
    this.CONSUME(token.Send)
    this.OPTION(() => this.SUBRULE(this.operand))
  })

  readonly operand: Rule = this.RULE('operand', () => {
    this.ACTION(() => this.onProgress?.())
    this.OR([
      { ALT: () => this.CONSUME(token.NumberLiteral) },
      { ALT: () => this.CONSUME(token.StringLiteral) },
      { ALT: () => this.CONSUME(token.MessageLiteral) },
      { ALT: () => this.CONSUME(token.Name) },
      { ALT: () => this.SUBRULE(this.group) },
    ])
    this.OPTION(() => this.SUBRULE(this.binding))
  })

  readonly binding: Rule = this.RULE('binding', () => {
    this.OPTION(() => this.CONSUME(token.Rest))
    const binder = this.OR<IToken>([
      { ALT: () => this.CONSUME(token.Assign) },
      { ALT: () => this.CONSUME(token.Arrow) },
    ])
    this.MANY(() => this.CONSUME(token.Separator))
    this.nested(binder, this.expression)
  })

  /** The pairing of brackets is checked before parsing, in brackets.ts. */
  readonly group: Rule = this.RULE('group', () => {
    const open = { LABEL: 'open' }
    const opener = this.OR<IToken>([
      { ALT: () => this.CONSUME(token.LeftParen, open) },
      { ALT: () => this.CONSUME(token.LeftBracket, open) },
      { ALT: () => this.CONSUME(token.LeftBrace, open) },
      { ALT: () => this.CONSUME(token.LeftShape, open) },
      { ALT: () => this.CONSUME(token.Do, open) },
    ])
    this.nested(opener, this.body)
    this.OR2([
      { ALT: () => this.CONSUME(token.RightParen) },
      { ALT: () => this.CONSUME(token.RightBracket) },
      { ALT: () => this.CONSUME(token.RightBrace) },
      { ALT: () => this.CONSUME(token.End) },
    ])
  })

  private nested(opener: IToken, rule: Rule): void {
    this.ACTION(() => {
      if (--this.nestingLeft >= 0) return
      throw new GrammarError('the source nests deeper than the nesting limit', rangeOf(opener), { isLimit: true })
    })
    this.SUBRULE(rule)
    this.ACTION(() => this.nestingLeft++)
  }
}
