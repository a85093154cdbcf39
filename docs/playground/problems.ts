// Problems in the program: a run's error is marked beside the checker's, and all are listed under the editor.

import { forEachDiagnostic, linter, setDiagnosticsEffect, type Diagnostic } from '@codemirror/lint'
import { StateEffect, StateField, type Extension } from '@codemirror/state'
import { EditorView } from '@codemirror/view'
import type { SourceLocation } from 'gab-lang'

const setFailure = StateEffect.define<Diagnostic[]>()

/** It holds until the program is changed or run again. */
const failure = StateField.define<Diagnostic[]>({
  create: () => [],
  update: (old, { docChanged, effects }) =>
    effects.find((effect) => effect.is(setFailure))?.value ?? (docChanged ? [] : old),
})

export function markFailure(view: EditorView, message: string, location: SourceLocation | undefined): void {
  const { doc } = view.state
  const marks: Diagnostic[] = []
  if (location?.name === 'program' && location.line <= doc.lines) {
    const line = doc.line(location.line)
    const before = [...line.text].slice(0, location.column - 1).join('')
    const [word] = /^(\.?[\p{L}\p{N}_\\]+|\S?)/u.exec(line.text.slice(before.length)) as RegExpExecArray
    const from = line.from + before.length
    let isKnown = false
    forEachDiagnostic(view.state, (known) => (isKnown ||= known.source !== 'run' && known.message.startsWith(message)))
    if (!isKnown) marks.push({ from, to: from + word.length, severity: 'error', source: 'run', message })
  }
  view.dispatch({ effects: setFailure.of(marks) })
}

export function problemsIn(list: HTMLElement): Extension {
  return [
    failure,
    linter(({ state }) => state.field(failure), {
      needsRefresh: ({ state, startState }) => state.field(failure) !== startState.field(failure),
    }),
    EditorView.updateListener.of(({ view, transactions }) => {
      if (!transactions.some(({ effects }) => effects.some((effect) => effect.is(setDiagnosticsEffect)))) return
      const items: HTMLElement[] = []
      forEachDiagnostic(view.state, (problem, from, to) => items.push(itemFor(view, { ...problem, from, to })))
      list.replaceChildren(...items.slice(0, 50))
    }),
  ]
}

function itemFor(view: EditorView, { from, to, severity, message }: Diagnostic): HTMLElement {
  const button = document.createElement('button')
  button.className = severity
  button.textContent = `Line ${view.state.doc.lineAt(from).number}: ${message}`
  button.onclick = (): void => {
    const { length } = view.state.doc
    view.dispatch({ selection: { anchor: Math.min(from, length), head: Math.min(to, length) }, scrollIntoView: true })
    view.focus()
  }
  const item = document.createElement('li')
  item.append(button)
  return item
}
