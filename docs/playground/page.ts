// The playground's page. Whatever a program or a link supplies is shown as text, and nothing else.

import { json } from '@codemirror/lang-json'
import { Compartment, Prec, type Extension } from '@codemirror/state'
import { EditorView, keymap } from '@codemirror/view'
import { basicSetup } from 'codemirror'
import { Gab } from 'gab-lang'
import { gabLanguage, showAnswers } from 'gab-lang/codemirror'
import { exactNumbers, library } from 'gab-lang/library'
import { format } from 'gab-lang/tools'
import { EXAMPLES, type Work } from './examples.js'
import { look } from './look.js'
import { markFailure, problemsIn } from './problems.js'
import { Runner } from './runner.js'

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement
const say = (id: string, text: string): void => void (byId(id).textContent = text)
const picker = byId('examples') as HTMLSelectElement
const stopButton = byId('stop') as HTMLButtonElement

const gab = new Gab({ extensions: [library(), exactNumbers()] })
const language = new Compartment()
let bindings: object | undefined = {}
let started = 0
let textThatRuns = ''

const editorIn = (id: string, label: string, ...extensions: Extension[]): EditorView =>
  new EditorView({
    parent: byId(id),
    extensions: [
      basicSetup,
      look,
      // The page's own listener runs the program. This keeps the editor from adding a line as well.
      Prec.highest(keymap.of([{ key: 'Mod-Enter', run: () => true }])),
      EditorView.contentAttributes.of({ 'aria-label': label }),
      extensions,
    ],
  })
const program = editorIn('program', 'Program', language.of(gabLanguage({ gab })), problemsIn(byId('problems')))
const data = editorIn(
  'data',
  'Bindings',
  json(),
  EditorView.updateListener.of(({ docChanged }) => docChanged && readBindings()),
)

const runner = new Runner((report) => {
  if (report.kind === 'output') return byId('output').append(report.text)
  say(report.kind, report.text)
  if (program.state.doc.toString() === textThatRuns) showAnswers(program, report.answers)
  if (report.kind === 'error') markFailure(program, report.message, report.location)
  finish(`${report.kind === 'error' ? 'Failed after' : 'Done in'} ${Math.round(performance.now() - started)} ms`)
})

function readBindings(): void {
  try {
    const parsed: unknown = JSON.parse(data.state.doc.toString().trim() || '{}')
    if (typeof parsed !== 'object' || parsed === null || Array.isArray(parsed))
      throw new Error('The bindings must be an object of names and values.')
    program.dispatch({ effects: language.reconfigure(gabLanguage({ gab, sample: parsed })) })
    showAnswers(program)
    bindings = parsed
    say('data-problem', '')
  } catch (thrown) {
    bindings = undefined
    say('data-problem', (thrown as Error).message)
  }
}

function clear(status: string): void {
  runner.stop()
  for (const id of ['output', 'values', 'error']) say(id, '')
  markFailure(program, '', undefined)
  showAnswers(program)
  finish(status)
}

function finish(status: string): void {
  if (document.activeElement === stopButton) byId('run').focus()
  stopButton.disabled = true
  say('status', status)
}

function run(): void {
  clear(bindings ? 'Running…' : 'Mend the bindings first')
  if (!bindings) return
  stopButton.disabled = false
  started = performance.now()
  textThatRuns = program.state.doc.toString()
  runner.run({ program: textThatRuns, bindings })
}

function formatProgram(): void {
  const { doc, selection } = program.state
  try {
    const insert = format(doc.toString())
    const anchor = Math.min(selection.main.head, insert.length)
    if (insert !== doc.toString())
      program.dispatch({ changes: { from: 0, to: doc.length, insert }, selection: { anchor } })
    say('status', 'Formatted')
  } catch {
    say('status', 'Mend the syntax error first')
  }
}

function open(work: Work): void {
  for (const [view, insert] of [
    [program, work.program],
    [data, work.data],
  ] as const)
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } })
  clear('')
}

/** The program is in the fragment, which no server is sent. A link's program waits to be run. */
function openLink(): boolean {
  const parts = new URLSearchParams(location.hash.slice(1))
  if (!parts.has('program')) return false
  open({ program: parts.get('program') ?? '', data: parts.get('data') ?? '' })
  picker.value = ''
  return true
}

async function share(): Promise<void> {
  const work = { program: program.state.doc.toString(), data: data.state.doc.toString() }
  history.replaceState(null, '', `#${new URLSearchParams(work).toString()}`)
  try {
    await navigator.clipboard.writeText(location.href)
    say('status', 'The link is copied')
  } catch {
    say('status', 'The link is in the address bar')
  }
}

function openExample(): void {
  history.replaceState(null, '', location.href.split('#')[0])
  open(EXAMPLES[picker.value])
  run()
}

picker.append(...Object.keys(EXAMPLES).map((name) => new Option(name)))
picker.append(Object.assign(new Option('From a link', ''), { hidden: true, disabled: true }))
picker.onchange = openExample
byId('run').onclick = run
byId('format').onclick = formatProgram
byId('share').onclick = (): void => void share()
stopButton.onclick = (): void => (runner.stop(), finish('Stopped'))
onhashchange = (): void => void openLink()
document.onkeydown = ({ key, ctrlKey, metaKey }): void => void (key === 'Enter' && (ctrlKey || metaKey) && run())
if (!openLink()) openExample()
