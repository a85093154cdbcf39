// Generated from parser.ts by `npm run generate`. Do not edit.

import type { CstNode, IToken } from 'chevrotain'

export interface BodyCstNode extends CstNode {
  name: 'body'
  children: BodyCstChildren
}

export type BodyCstChildren = {
  Separator?: IToken[]
  expression?: ExpressionCstNode[]
}

export interface ExpressionCstNode extends CstNode {
  name: 'expression'
  children: ExpressionCstChildren
}

export type ExpressionCstChildren = {
  operand: OperandCstNode[]
  step?: StepCstNode[]
}

export interface StepCstNode extends CstNode {
  name: 'step'
  children: StepCstChildren
}

export type StepCstChildren = {
  send?: SendCstNode[]
  Operator?: IToken[]
  chain?: ChainCstNode[]
}

export interface ChainCstNode extends CstNode {
  name: 'chain'
  children: ChainCstChildren
}

export type ChainCstChildren = {
  operand: OperandCstNode[]
  send?: SendCstNode[]
}

export interface SendCstNode extends CstNode {
  name: 'send'
  children: SendCstChildren
}

export type SendCstChildren = {
  Send: IToken[]
  operand?: OperandCstNode[]
}

export interface OperandCstNode extends CstNode {
  name: 'operand'
  children: OperandCstChildren
}

export type OperandCstChildren = {
  NumberLiteral?: IToken[]
  StringLiteral?: IToken[]
  MessageLiteral?: IToken[]
  Name?: IToken[]
  group?: GroupCstNode[]
  binding?: BindingCstNode[]
}

export interface BindingCstNode extends CstNode {
  name: 'binding'
  children: BindingCstChildren
}

export type BindingCstChildren = {
  Rest?: IToken[]
  Assign?: IToken[]
  Arrow?: IToken[]
  Separator?: IToken[]
  expression: ExpressionCstNode[]
}

export interface GroupCstNode extends CstNode {
  name: 'group'
  children: GroupCstChildren
}

export type GroupCstChildren = {
  open?: IToken[]
  body: BodyCstNode[]
  RightParen?: IToken[]
  RightBracket?: IToken[]
  RightBrace?: IToken[]
  End?: IToken[]
}
