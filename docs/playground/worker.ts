// Runs one program at a time, under limits, away from the page.

import { Gab, show, type SourceLocation } from 'gab-lang'
import type { Answers } from 'gab-lang/codemirror'
import { exactNumbers, library } from 'gab-lang/library'
import { explain } from 'gab-lang/tools'

export interface Job {
  readonly program: string
  readonly bindings: object
}

export type Report =
  | { readonly kind: 'output'; readonly text: string }
  | { readonly kind: 'values'; readonly text: string; readonly answers: Answers }
  | {
      readonly kind: 'error'
      readonly text: string
      readonly message: string
      readonly location?: SourceLocation
      readonly answers?: Answers
    }

const LIMITS = { timeMs: 15_000, allocation: 500_000_000, depth: 200_000, sourceLength: 200_000 }
/** More text than this, or in more pieces, would slow the page until Stop could not be pressed. */
const MAX_CHARACTERS = 50_000
const CHARACTERS_PER_PIECE = 10
const MAX_STEP_TEXT = 200

const tell = (report: Report): void => postMessage(report)
const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}\n… and more` : text)

async function run({ program, bindings }: Job): Promise<Report> {
  let room = MAX_CHARACTERS
  const print = (text: string): void => {
    if (room >= 0) tell({ kind: 'output', text: cut(text, room) })
    room = text.length > room ? -1 : Math.max(room - Math.max(text.length, CHARACTERS_PER_PIECE), 0)
  }
  const gab = new Gab({ limits: LIMITS, stdout: print, stderr: print, extensions: [library(), exactNumbers()] })
  try {
    const { values = [], error, steps, lines, skipped } = await explain(gab, program, { bindings, name: 'program' })
    const answers = { steps: steps.map((step) => ({ ...step, text: step.text.slice(-MAX_STEP_TEXT) })), lines, skipped }
    if (error) return { kind: 'error', text: error.format(), message: error.message, location: error.location, answers }
    const texts = values.map((value) => show(value))
    return {
      kind: 'values',
      text: cut(texts.length === 1 ? texts[0] : `(${texts.join(', ')})`, MAX_CHARACTERS),
      answers,
    }
  } catch (thrown) {
    return { kind: 'error', text: String(thrown), message: String(thrown) }
  } finally {
    gab.close()
  }
}

onmessage = ({ data }: MessageEvent<Job>): void => void run(data).then(tell)
