// How names and operators are spelled. The lexer reads by these rules, and `show` writes by them.

const OPERATOR = /[!$%^*/+\-&|=<>?~@]+/y
const ASCII_NAME = /[A-Za-z_][\w\\]*/y
const UNICODE_NAME = /[\p{L}_][\p{L}\p{M}\p{Nd}_\\]*/uy

/** Where the sticky `pattern` stops matching from `offset`: `offset` itself if it does not match. */
export function matchEnd(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset
  return pattern.test(text) ? pattern.lastIndex : offset
}

export function nameEnd(text: string, offset: number): number {
  // The Unicode classes are slow to compile, and most programs never need them.
  const end = matchEnd(ASCII_NAME, text, offset)
  return text.charCodeAt(end) > 0x7f ? matchEnd(UNICODE_NAME, text, offset) : end
}

export function operatorEnd(text: string, offset: number): number {
  return matchEnd(OPERATOR, text, offset)
}

/** The end of the name or operator at `offset`. */
export function wordEnd(text: string, offset: number): number {
  const end = nameEnd(text, offset)
  return end > offset ? end : operatorEnd(text, offset)
}

/** Whether `name` followed by a colon reads as one message. */
export function hasMessageLiteral(name: string): boolean {
  return wordEnd(name, 0) === name.length
}
