// Writes the builtins' signatures and comments where an editor can read them, and the core does not.
// With --check, fails if that is out of date instead.

import { describedBuiltins } from './descriptions.mjs'
import { generate } from './generate.mjs'

/** What to call the receivers whose names in the source do not say. */
const RECEIVERS = {
  'sequences.ts types.any': 'sequence',
  'streamable.ts types.any': 'stream',
  'streams.ts type': 'stream',
  'types.any': 'value',
  aRecordOrNil: 'record',
  kind: 'Module',
  Lists: 'gab\\list: ',
  Options: 'option: ',
  Results: 'result: ',
}

function receiverOf({ file, receiver }) {
  const known = RECEIVERS[`${file.split('/').at(-1)} ${receiver}`] ?? RECEIVERS[receiver]
  const plain = /^types\.(\w+)|^a([A-Z]\w+)$|^(\w+)Type$|^([A-Z]\w*|boolean)$/.exec(receiver)
  return known ?? (plain?.[4] || (plain?.slice(1).join('').toLowerCase() ?? 'value'))
}

const rows = describedBuiltins().map((each) => `  ${JSON.stringify([receiverOf(each), each.signature, each.text])},\n`)

generate(
  new URL('../lib/editor/descriptions.ts', import.meta.url),
  `// Generated from the builtins' tables by \`npm run generate\`.

// prettier-ignore
export const DESCRIPTIONS: readonly (readonly [receiver: string, signature: string, text: string])[] = [
${rows.join('')}]
`,
)
