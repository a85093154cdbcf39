// What a builtin declares that it reads of a record that is its receiver. Host data is converted only as far as a
// source reads it, and these declarations are all that is assumed of builtins. One that declares nothing gets the whole.

export interface Access {
  /**
   * - `size`: how many pairs it has.
   * - `key`: the value under its one argument.
   * - `path`: the value down all its arguments.
   * - `items`: it steps through the items, and only the block that is its last argument looks into them.
   */
  readonly reads: 'size' | 'key' | 'path' | 'items'
  /**
   * How what it has read appears in its answer: not at all, as the answer itself, as the items of a new list, or in
   * some other way.
   */
  readonly answers: 'nothing' | 'itself' | 'a list' | 'other'
  /** Set if it fails when the key is missing. */
  readonly isRequired?: boolean
  /** Set if a string finds the message key of the same name. */
  readonly findsEitherKind?: boolean
}

export const READS_SIZE: Access = { reads: 'size', answers: 'nothing' }
/** As `map` does. */
export const VISITS_ITEMS: Access = { reads: 'items', answers: 'nothing' }
/** As `filter` does. */
export const KEEPS_ITEMS: Access = { reads: 'items', answers: 'a list' }
/** As `find` does. */
export const PICKS_ITEM: Access = { reads: 'items', answers: 'itself' }
