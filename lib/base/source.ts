// Source text, and how to point at a place in it.

/** A place in a Gab source. */
export interface SourceLocation {
  /** The `name` that the source was run under, or the name of its module. */
  readonly name: string
  /** Counted from 1. */
  readonly line: number
  /** Counted from 1, in code points. */
  readonly column: number
}

/** A range of a source, as offsets. Lines and columns are computed only when a problem is reported. */
export interface Span {
  readonly source: Source
  readonly start: number
  readonly length: number
}

const EXCERPT_MARGIN = 60
const SURROGATE_PAIR = /[\ud800-\udbff][\udc00-\udfff]/g

export class Source {
  readonly text: string
  private lineStarts: number[] | undefined
  private surrogatePairs: number[] | undefined

  constructor(
    readonly name: string,
    text: string,
  ) {
    const unmarked = text.startsWith('\ufeff') ? text.slice(1) : text
    this.text = unmarked.includes('\r') ? unmarked.replace(/\r\n?/g, '\n') : unmarked
  }

  locate(offset: number): SourceLocation {
    const { line, start } = this.lineAt(offset)
    const pairs = (this.surrogatePairs ??= Array.from(this.text.matchAll(SURROGATE_PAIR), ({ index }) => index))
    return {
      name: this.name,
      line,
      column: offset - start - (countBelow(pairs, offset - 1) - countBelow(pairs, start)) + 1,
    }
  }

  /** The line at `offset`, cut if it is long, and a line of carets to print under it. */
  excerpt(offset: number, length: number): [text: string, carets: string] {
    const { start, end } = this.lineAt(offset)
    const from = Math.max(start, offset - EXCERPT_MARGIN)
    const markEnd = Math.min(end, offset + Math.min(length, EXCERPT_MARGIN))
    const to = Math.min(end, markEnd + EXCERPT_MARGIN)
    const before = (from > start ? '…' : '') + this.text.slice(from, offset)
    const text = before + this.text.slice(offset, to) + (to < end ? '…' : '')
    const carets = '^'.repeat(Math.max(1, countCodePoints(this.text.slice(offset, markEnd))))
    // Replace control characters, so that untrusted source cannot send escape sequences to the reader's terminal.
    return [text.replace(/(?!\t)\p{Cc}/gu, '\ufffd'), before.replace(/[^\t]/gu, ' ') + carets]
  }

  lineAt(offset: number): { line: number; start: number; end: number } {
    const starts = (this.lineStarts ??= findLineStarts(this.text))
    const line = countBelow(starts, offset + 1)
    return { line, start: starts[line - 1], end: line < starts.length ? starts[line] - 1 : this.text.length }
  }
}

export function describePlace({ name, line, column }: SourceLocation): string {
  return `${name}:${line}:${column}`
}

export function locate(span: Span): SourceLocation {
  return span.source.locate(span.start)
}

function countBelow(sorted: readonly number[], bound: number): number {
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (sorted[middle] < bound) low = middle + 1
    else high = middle
  }
  return low
}

function findLineStarts(text: string): number[] {
  const starts = [0]
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1)
  return starts
}

function countCodePoints(text: string): number {
  return text.replace(SURROGATE_PAIR, '_').length
}

export function spanning(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, length: last.start + last.length - first.start }
}

export function textAt({ source, start, length }: Span): string {
  return source.text.slice(start, start + length)
}
