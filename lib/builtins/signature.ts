// The notation for what a builtin takes and answers: `at(index) => ok: string | none:`.
//
// - Several names, as in `to\string to\s`, are one builtin.
// - A parameter is `name`, `name?` (it may be left out) or `name*` (any number of values). Its kind is what `takes`
//   checks. Without `takes` it is any value, or as stated: `name:kind`.
// - `f(item key)` is a block, and what it is given. An `item` and its `key` are a step of the receiver.
// - The answers stand between bars, and each is a tuple of: a message; a kind; `self`; a parameter; an `item`; the
//   block's `answer`; or a list of one of these, such as `[item]`. Any other word is a value of which nothing is known.

export function namesIn(signature: string): string[] {
  return signature.split(/\(| => /, 1)[0].split(' ')
}

export interface ParameterWord {
  readonly name: string
  /** The kind that is stated, or `block`. */
  readonly kind: string | undefined
  /** For a block: what it is given. */
  readonly given: readonly string[] | undefined
  readonly mark: '' | '?' | '*'
}

export interface Signature {
  readonly parameters: readonly ParameterWord[]
  /** The words of each answer. */
  readonly answers: readonly (readonly string[])[]
}

const parsed = new Map<string, Signature>()

export function readSignature(text: string): Signature {
  if (!parsed.has(text)) {
    const [, list = '', answers = 'values*'] = /^[^(]*?(?:\((.*)\))? => (.*)$/.exec(text) ?? []
    const parameters = Array.from(
      list.matchAll(/(\w+)(?::(\w+))?(?:\(([^)]*)\))?([?*]?)/g),
      ([, name, kind, given, mark]) => ({
        name,
        kind: given === undefined ? kind : 'block',
        given: given?.split(' '),
        mark: mark as ParameterWord['mark'],
      }),
    )
    parsed.set(text, { parameters, answers: answers.split(' | ').map((answer) => answer.split(' ')) })
  }
  return parsed.get(text) as Signature
}
