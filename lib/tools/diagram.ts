// Draws each answer under its send:
//
//   order.total * 2 > 100
//        |      |   |
//        60     120 true:

import { describePlace, type SourceLocation } from '../base/source.js'
import type { Step } from './steps.js'

/** Past this column the answers are listed, since each row of a diagram is as wide as its line. */
const WIDEST = 200

interface Label {
  /** Counted from 0, in code points. */
  readonly column: number
  readonly text: string
}

/** `failedAt` is the place of the run's error, if it has one. */
export function diagramOf(source: string, steps: readonly Step[], failedAt?: SourceLocation): string {
  const lines = source.trimEnd().split('\n')
  const labels = lines.map((): Label[] => [])
  for (const step of steps)
    labels[step.sentAt.line - 1].push({ column: step.sentAt.column - 1, text: textOf(step, failedAt) })
  // Control characters are replaced, so that a stranger's source cannot send escape sequences to a terminal.
  return lines
    .flatMap((line, index) => [
      line.replaceAll('\t', ' '),
      ...rowsOf(labels[index].sort((a, b) => a.column - b.column)),
    ])
    .map((row) => row.replace(/\p{Cc}/gu, '\ufffd'))
    .join('\n')
}

function textOf({ sentAt, answer, times }: Step, failedAt: SourceLocation | undefined): string {
  const hasFailed = failedAt !== undefined && describePlace(failedAt) === describePlace(sentAt)
  if (hasFailed && answer !== undefined) return `(failed, after ${answer})`
  return `${answer ?? '(no answer)'}${times > 1 ? ` (${times} times)` : ''}`
}

function rowsOf(labels: readonly Label[]): string[] {
  let left = labels.filter(({ column }) => column < WIDEST)
  const rows = left.length > 0 ? [rowOf(left.map(barOf))] : []
  while (left.length > 0) {
    // A label is written if it ends before the next one's column, or it would cross that one's bar.
    const fits = left.map(
      ({ column, text }, index) => column + [...text].length < (left[index + 1]?.column ?? Infinity),
    )
    rows.push(rowOf(left.map((label, index) => (fits[index] ? label : barOf(label)))))
    left = left.filter((_, index) => !fits[index])
  }
  const far = labels.filter(({ column }) => column >= WIDEST)
  return [...rows, ...far.map(({ column, text }) => `  at column ${column + 1}: ${text}`)]
}

function barOf({ column }: Label): Label {
  return { column, text: '|' }
}

function rowOf(labels: readonly Label[]): string {
  return labels.reduce((row, { column, text }) => row + ' '.repeat(column - [...row].length) + text, '')
}
