// Hints for names and operators that people know from other languages, each with the way to write it in Gab.

/** Matches an operator typed with no space before the next one, as in `x=-1`. The lexer reads the two as one. */
const RUN_TOGETHER = /^(\*{1,2}(?==>?$)|=>|[=!<>]=|[-+*/%<>=?])(.+)$/

function adviceTable(rows: [words: string, advice: string][]): ReadonlyMap<string, string> {
  return new Map(rows.flatMap(([words, advice]) => words.split(' ').map((word) => [word, advice] as const)))
}

export const FOREIGN_MESSAGES = adviceTable([
  ['!== <> ~=', 'to negate a comparison, write a != b, or (a == b).!'],
  ['=== equals eq', 'equality is =='],
  [
    '&& ||',
    'use & and | between booleans, as in (a > 1) & (a < 9); to skip the right side, write a.then(() => b) or a.else(() => b)',
  ],
  ['?? ?:', 'for a default, write value.or(default)'],
  ['+= -= *= /=', 'bind the name anew: x = x + 1'],
  ['** ^', 'a power is x.pow(y)'],
  ['//', 'a comment starts with #; to divide and round down, write (a / b).floor'],
  ['not', 'to negate a condition, write condition.!'],
  ['length size', 'did you mean len:?'],
  ['contains include member', 'write items.includes(value), or text.includes(part)'],
  ['in', 'write items.includes(value), or record.has(key)'],
  ['indexOf index', 'write items.index_of(value)'],
  ['findIndex', 'write items.find_index(item => …)'],
  ['push append add', 'a list never changes: bind what push answers, as in list = list.push(value)'],
  ['unshift prepend', 'write [value] + list'],
  ['shift tail rest', 'the first item is list.head, and the others are list.drop(1)'],
  ['concat extend merge assign', 'join two lists, strings or records with +'],
  ['set update', 'a record never changes: record.put(key value) answers a new one'],
  ['delete remove omit except', 'write record.without(key), or list.skip(item => …)'],
  ['hasOwnProperty has_key containsKey', 'write record.has(key)'],
  ['values', 'did you mean vals:?'],
  ['entries items pairs', 'write record.to\\pairs, or in a block take both: record.map((value key) => …)'],
  ['fromEntries to_h', 'write pairs.to\\record'],
  ['forEach foreach for_each', 'write items.each(item => …)'],
  ['some exists', 'write items.any(item => …)'],
  ['where select', 'write items.filter(item => …)'],
  ['reject', 'write items.skip(item => …)'],
  ['fold inject', 'write items.reduce(start, (total item) => …)'],
  ['flat', 'write items.flatten'],
  ['flatMap', 'write items.flat_map(item => …)'],
  ['groupBy group', 'write items.group_by(item => …)'],
  ['sortBy sort_by sorted toSorted orderBy', 'write items.sort(item => item.key), or sort_desc'],
  ['reversed toReversed', 'write items.reverse'],
  ['uniq distinct', 'write items.unique'],
  ['avg average mean', 'write items.sum / items.len'],
  ['isEmpty empty is_empty', 'write value.is\\empty'],
  ['toUpperCase upper upcase uppercase', 'write text.to\\upper'],
  ['toLowerCase lower downcase lowercase', 'write text.to\\lower'],
  ['startsWith startswith starts_with', 'write text.has\\prefix(part)'],
  ['endsWith endswith ends_with', 'write text.has\\suffix(part)'],
  ['substring substr', 'write text.slice(from end)'],
  ['charAt', 'write text.at(index).unwrap'],
  ['strip', 'write text.trim'],
  ['replaceAll gsub', 'text.replace(old new) changes every place'],
  ['padStart rjust', 'write text.pad_start(width)'],
  ['padEnd ljust', 'write text.pad_end(width)'],
  ['format', "write 'a $ b'.sprintf(value)"],
  ['toString str to_s', 'write value.to\\string'],
  ['toFixed', 'write number.to\\fixed(places), or number.round(places)'],
  ['toNumber parseInt parseFloat to_i', 'write text.as\\number.unwrap'],
  ['isNaN', 'write number.is\\nan'],
  ['toJSON stringify', 'write value.to\\json'],
  ['getFullYear getMonth getDate getDay getHours', 'a date answers year, month, day, weekday and hour'],
  ['getTime', 'write date.to\\ms'],
  ['print', 'write value.println'],
  ['catch rescue', 'try turns a panic into a result: (() => …).try.if(value => …, why => …)'],
  ['when unless ternary elif elseif', 'write condition.if(() => …, () => …), or for many cases value.cond { … }'],
  ['ord chr charCodeAt codePointAt', "after 'Encodings'.use, write text.to\\codepoints or list.as\\codepoints"],
])

export const FOREIGN_NAMES = adviceTable([
  ['true false nil ok err none', 'a message is written with a colon after it, as in true:'],
  ['null undefined', 'did you mean nil:?'],
  ['in', 'write items.includes(value), or record.has(key)'],
  ['not', 'to negate a condition, write condition.!'],
  ['for while', 'loop with items.each(item => …), or (1 -> n).map(i => …)'],
  ['Math', 'these are sends to a number: x.floor, x.max(y), x.round(2)'],
  ['JSON', 'write value.to\\json, or text.as\\json.unwrap'],
  ['console print', 'write value.println'],
  ['typeof', 'a value answers its type to ?, and is(type) tests it'],
  ['this', 'did you mean self?'],
  ['if else then', 'branch with condition.if(() => …, () => …), or for one branch, condition.then(() => …)'],
  ['try catch', 'write (() => …).try, which answers a result'],
  ['let const var', 'bind a name with just name = value'],
  ['return', 'a block answers its last expression'],
  ['and or', 'these are sends: a.and(b), a.or(b)'],
  ['function', 'a block is written (a b) => …'],
])

export function suggestSpace(operator: string): string | undefined {
  const [, first, rest] = RUN_TOGETHER.exec(operator.slice(0, 64)) ?? []
  return (
    first && `${first}${rest} reads as one operator: if you meant two, put a space between them, as in ${first} ${rest}`
  )
}

/** `fetch.(url).timeout(100)` has made the call before `timeout` is sent. */
export function suggestBlock(name: string): string | undefined {
  return /^(try|timeout|retry)$/.test(name)
    ? `${name}: is sent to a block, which it calls: (() => …).${name}`
    : undefined
}
