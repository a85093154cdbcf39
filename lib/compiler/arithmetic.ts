// The operators between two numbers that have a short cut. They must agree with builtins/scalars/numbers.ts.

import { FALSE, TRUE } from '../values/message.js'
import { remainder } from '../values/numbers.js'
import type { Value } from '../values/value.js'

/** `operator` is a position in `SHORT_CUTS.arithmetic`. A switch on it is inlined, where a call of one of ten functions would not be. */
// prettier-ignore
export function compute(operator: number, a: number, b: number): Value {
  switch (operator) {
    case 0: return a + b
    case 1: return a - b
    case 2: return a * b
    case 3: return a / b
    case 4: return remainder(a, b)
    case 5: return a === b ? TRUE : FALSE
    case 6: return a < b ? TRUE : FALSE
    case 7: return a <= b ? TRUE : FALSE
    case 8: return a > b ? TRUE : FALSE
    default: return a >= b ? TRUE : FALSE
  }
}
