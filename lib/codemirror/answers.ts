// Shows what `explain` has found in an editor: each line's value beside it, each send's on hover, and dimmed, the blocks
// that did not run.

import { StateEffect, StateField, type Extension, type Text } from '@codemirror/state'
import { Decoration, EditorView, hoverTooltip, WidgetType, type DecorationSet, type Tooltip } from '@codemirror/view'
import type { SourceLocation } from '../base/source.js'
import type { LineAnswer, Step, Stretch } from '../tools/steps.js'

/** As much of an explanation as an editor shows. It is plain data, so it can come from a worker or a server. */
export interface Answers {
  /** The sends that ran. */
  readonly steps: readonly Step[]
  /** What each line came to. */
  readonly lines: readonly LineAnswer[]
  /** The blocks that did not run. */
  readonly skipped?: readonly Stretch[]
}

const LONGEST_TEXT = 120

const setAnswers = StateEffect.define<Answers | undefined>()

const shown = StateField.define<{ steps: readonly Step[]; decorations: DecorationSet } | undefined>({
  create: () => undefined,
  update(before, { effects, docChanged, newDoc }) {
    const effect = effects.findLast((each): each is StateEffect<Answers | undefined> => each.is(setAnswers))
    if (!effect) return docChanged ? undefined : before
    return effect.value && { steps: effect.value.steps, decorations: decorationsFor(effect.value, newDoc) }
  },
  provide: (field) => EditorView.decorations.from(field, (value) => value?.decorations ?? Decoration.none),
})

/** @internal */
export const answers: Extension = [
  shown,
  hoverTooltip(tooltipAt, { hideOnChange: true }),
  EditorView.baseTheme({
    '.cm-gab-answer': {
      marginLeft: '1.5em',
      padding: '0 0.4em',
      borderRadius: '4px',
      background: '#8882',
      opacity: 0.85,
      display: 'inline-block',
    },
    '.cm-gab-skipped': { opacity: 0.45 },
  }),
]

/**
 * Shows what `explain`, from `gab-lang/tools`, has found for the text of an editor that has {@link gabLanguage}. It goes
 * away when the text is changed, or when this is called with nothing to show.
 */
export function showAnswers(view: EditorView, found?: Answers): void {
  view.dispatch({ effects: setAnswers.of(found) })
}

class AnswerWidget extends WidgetType {
  constructor(private readonly text: string) {
    super()
  }

  override eq(other: AnswerWidget): boolean {
    return other.text === this.text
  }

  toDOM(): HTMLElement {
    return Object.assign(document.createElement('span'), { className: 'cm-gab-answer', textContent: this.text })
  }
}

function decorationsFor({ lines, skipped = [] }: Answers, text: Text): DecorationSet {
  const values = lines
    .filter(({ line }) => line <= text.lines)
    .map((each) =>
      Decoration.widget({ widget: new AnswerWidget(labelOf(each)), side: 1 }).range(text.line(each.line).to),
    )
  const dimmed = skipped
    .map(({ location, end }) => [offsetOf(location, text), offsetOf(end, text)])
    .flatMap(([from, to]) => (from < to ? Decoration.mark({ class: 'cm-gab-skipped' }).range(from, to) : []))
  return Decoration.set([...values, ...dimmed], true)
}

function tooltipAt({ state }: EditorView, offset: number, side: number): Tooltip | null {
  const at = side < 0 ? offset - 1 : offset
  const line = state.doc.lineAt(Math.max(at, 0)).number
  for (const step of state.field(shown)?.steps.filter(({ sentAt }) => sentAt.line === line) ?? []) {
    const from = offsetOf(step.sentAt, state.doc)
    const [name = ''] =
      /^\.?(?:[\p{L}\p{N}_\\]+|[^\s\p{L}\p{N}_.,;'"()[\]{}]*)/u.exec(state.sliceDoc(from, from + LONGEST_TEXT)) ?? []
    if (at >= from && at < from + name.length)
      return { pos: from, end: from + name.length, create: () => ({ dom: draw(step) }) }
  }
  return null
}

function draw(step: Step): HTMLElement {
  const text = step.text.length > LONGEST_TEXT ? `…${step.text.slice(-LONGEST_TEXT)}` : step.text
  const box = Object.assign(document.createElement('div'), { className: 'cm-gab-help cm-gab-step' })
  box.append(
    Object.assign(document.createElement('code'), { textContent: text }),
    Object.assign(document.createElement('p'), { textContent: labelOf(step) }),
  )
  return box
}

function labelOf({ answer = 'no answer', times }: Step | LineAnswer): string {
  return times > 1 ? `${answer}, the last of ${times}` : answer
}

function offsetOf({ line, column }: SourceLocation, text: Text): number {
  if (line > text.lines) return text.length
  const { from, text: characters } = text.line(line)
  return from + [...characters].slice(0, column - 1).join('').length
}
