// Every place where a builtin's work is done without sending it, and the messages whose redefinition turns that off.
// A selector refuses short cuts for a message that is not listed, so the list is whole, and the law tests run from it.

export const SHORT_CUTS = {
  /** compiler/arithmetic.ts. The order is that of its `compute`. */
  arithmetic: ['+', '-', '*', '/', '%', '==', '<', '<=', '>', '>='],
  /** compiler/quick.ts */
  bare: ['len', '!', 'floor', 'abs', 'is\\empty'],
  withOne: ['', 'at', 'has', '==', '&', '|', 'and', 'or'],
  /** compiler/branches.ts: a block literal runs in the frame around it. */
  branches: ['then', 'else'],
  /** compiler/sends.ts. It also reads keys directly, which any specialization for records turns off. */
  sends: ['', 'put', 'push'],
  /** builtins/sequences/cursors.ts */
  cursors: ['seq\\init', 'seq\\next'],
  /** builtins/sequences: `reduce` with a block, `collect` into a list and `join` of strings. */
  folds: ['reduce\\step', 'reduce\\done', 'transduce\\wrap', 'cons', '+'],
  /** builtins/records/sorting.ts */
  sorting: ['<'],
  /** builtins/streams/streamable.ts reads a builtin stream's own buffer. */
  streams: ['stream\\recv'],
} as const satisfies Record<string, readonly string[]>

export const WITH_SHORT_CUT: ReadonlySet<string> = new Set(Object.values(SHORT_CUTS).flat())
