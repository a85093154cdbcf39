// How both editors look. The colours are those of style.css, so they follow light and dark.

import { HighlightStyle, syntaxHighlighting } from '@codemirror/language'
import { EditorView } from '@codemirror/view'
import { tags } from '@lezer/highlight'

const colours = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--quiet)', fontStyle: 'italic' },
  { tag: [tags.keyword, tags.definitionOperator, tags.namespace], color: 'var(--keyword)' },
  { tag: tags.string, color: 'var(--string)' },
  { tag: tags.number, color: 'var(--number)' },
  { tag: [tags.atom, tags.bool, tags.null, tags.propertyName], color: 'var(--message)' },
  { tag: tags.function(tags.propertyName), color: 'var(--accent)' },
  { tag: tags.invalid, color: 'var(--error)' },
])

const theme = EditorView.theme({
  '&': { height: '100%', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6' },
  '.cm-cursor': { borderLeftColor: 'var(--text)' },
  '.cm-gutters': { border: 'none', background: 'var(--pane)', color: 'var(--quiet)' },
  '.cm-foldGutter': { display: 'none !important' },
  '.cm-lineNumbers .cm-gutterElement': { padding: '0 8px 0 12px' },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'transparent' },
  '&.cm-focused .cm-activeLine': { background: 'var(--active)' },
  '.cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground': {
    background: 'var(--selection)',
  },
  '.cm-tooltip, .cm-panels': { border: '1px solid var(--line)', background: 'var(--page)', color: 'var(--text)' },
  '.cm-tooltip': { borderRadius: '6px', boxShadow: '0 4px 14px #0003' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { minWidth: '180px', fontFamily: 'var(--mono)' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--selection)', color: 'var(--text)' },
  '.cm-completionIcon-property::after': { content: "'•' !important" },
  '.cm-gab-answer': { color: 'var(--text)', background: 'var(--selection)', fontSize: '12px' },
  '.cm-diagnostic': { maxWidth: 'min(36em, 85vw)' },
})

export const look = [syntaxHighlighting(colours), theme, EditorView.lineWrapping]
