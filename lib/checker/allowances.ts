// The `# allow:` comments of a source, each of which silences some warnings on one line.

import type { Source, Span } from '../base/source.js'

export class Allowances {
  /** Each code with its line. */
  private readonly allowed = new Set<string>()

  constructor(source: Source) {
    for (const { 1: codes, index } of source.text.matchAll(/#[ \t]{0,8}allow:?[ \t]([\w \t,-]*)/g)) {
      const { line, start } = source.lineAt(index)
      const isAlone = index - start < 200 && source.text.slice(start, index).trim() === ''
      for (const code of codes.split(/[ \t,]+/)) this.allowed.add(`${code} ${isAlone ? line + 1 : line}`)
    }
  }

  /** Whether the first or the last line of `span` allows `code`. */
  cover(code: string, { source, start, length }: Span): boolean {
    const ends = this.allowed.size > 0 ? [start, Math.min(start + length, source.text.length)] : []
    return ends.some((offset) => this.allowed.has(`${code} ${source.lineAt(offset).line}`))
  }
}

export function allowanceHint(code: string): string {
  return `if it is meant, put "# allow: ${code}" on the line above`
}
