// What a builtin answers, read from its signature.

import { readSignature, type Signature } from '../../builtins/signature.js'
import { intern } from '../../values/message.js'
import {
  ANYTHING,
  firstType,
  itemsOf,
  just,
  merged,
  UNKNOWN,
  type AbstractType,
  type TupleType,
  type TypeKind,
} from './abstract-type.js'
import type { Call, DescribedBuiltin } from './call.js'
import { typeOfValue } from './of-values.js'

const KINDS = new Set<string>([
  'number',
  'string',
  'binary',
  'boolean',
  'message',
  'list',
  'record',
  'range',
  'shape',
  'block',
  'fiber',
  'channel',
  'date',
])
const STATUSES = new Set(['ok:', 'err:', 'none:'])

/** What holds whichever of `builtins` answers. */
export function answerOf(call: Call, builtins: readonly DescribedBuiltin[]): TupleType {
  const looked = lookedUp(call)
  if (looked) return looked
  const outcomes = builtins.map(({ signature }) => fromSignature(call, readSignature(signature)))
  if (outcomes.length === 1) return outcomes[0]
  if (outcomes.every((outcome) => firstType(outcome).kind === 'status'))
    return { ...ANYTHING, values: [{ kind: 'status', from: call.send }] }
  return outcomes.every(({ values, isOpen }) => values.length === 1 && !isOpen)
    ? just(merged(outcomes.map(firstType)))
    : ANYTHING
}

/** The answers that depend on what the receiver holds. */
function lookedUp({ name, receiver, args, written, send }: Call): TupleType | undefined {
  const under = (type: AbstractType, { value }: AbstractType): AbstractType =>
    type.kind === 'list' ? itemsOf(type) : (value !== undefined && type.fields?.get(value)) || UNKNOWN
  const isRecord = receiver.kind === 'list' || receiver.kind === 'record'
  if (name === 'unwrap' && receiver.payload)
    return { ...ANYTHING, values: receiver.payload, isOpen: receiver.payload.length !== 1 }
  if (name === 'as\\json' && args.values.length === 0)
    return { ...ANYTHING, values: [{ kind: 'status', from: send, payload: [{ isJson: true }] }] }
  if (name === 'if') return answerOfChoice(written.slice(-2))
  if (name === 'get') return just({ from: send })
  if (!isRecord || args.isOpen || args.values.length !== 1) return undefined
  const found = { ...under(receiver, args.values[0]), value: undefined }
  if (name === '') return just(found)
  return name === 'at' ? { ...ANYTHING, values: [{ kind: 'status', from: send, payload: [found] }] } : undefined
}

function answerOfChoice(branches: readonly TupleType[]): TupleType {
  const answers = branches.map((branch) => {
    const { kind, answer } = firstType(branch)
    return kind === undefined ? ANYTHING : kind === 'block' ? (answer ?? ANYTHING) : branch
  })
  const areSingle = answers.length === 2 && answers.every(({ values, isOpen }) => values.length === 1 && !isOpen)
  return areSingle ? just(merged(answers.map(firstType))) : ANYTHING
}

function fromSignature(call: Call, { answers }: Signature): TupleType {
  const [words] = answers
  if (answers.every(([first]) => STATUSES.has(first)) && words[0] === 'ok:' && words.length > 1) {
    const payload = words.some((word) => word.endsWith('*'))
      ? undefined
      : words.slice(1).map((word) => typeOfWord(word, call))
    return { ...ANYTHING, values: [{ kind: 'status', from: call.send, payload }] }
  }
  if (
    answers.some(
      (each) =>
        each.length !== words.length ||
        each.some((word) => word.endsWith('*') || word === 'answer' || word === 'never'),
    )
  )
    return ANYTHING
  return {
    values: words.map((word) => (answers.length === 1 ? typeOfWord(word, call) : UNKNOWN)),
    isOpen: false,
    isPure: true,
  }
}

function typeOfWord(word: string, call: Call): AbstractType {
  const { receiver, args, name } = call
  if (word.endsWith(':')) return typeOfValue(intern(word.slice(0, -1)))
  if (word === 'self') return receiver
  // It may also be nil:, as data from the sample may.
  if (word === 'item') return { ...itemsOf(receiver), value: undefined, example: null }
  if (word === 'record' && receiver.kind === 'list' && /^(sort|slice|push)/.test(name))
    return { kind: 'list', items: name === 'push' ? undefined : receiver.items }
  if (!word.startsWith('[')) return KINDS.has(word) ? { kind: word as TypeKind } : UNKNOWN
  if (name === 'reverse' && receiver.kind !== 'list') return receiver.kind === 'string' ? { kind: 'string' } : UNKNOWN
  const inner = word.slice(1, -1)
  const answered = firstType(args.values.at(-1)?.answer ?? ANYTHING)
  const items = inner === 'item' ? itemsOf(receiver) : inner === 'answer' ? answered : typeOfWord(inner, call)
  return { kind: 'list', items: () => (items.kind === 'status' ? UNKNOWN : items) }
}
