// The `exactNumbers()` extension.

import { EARLY, interpreterOf, type Extension, type Gab } from '../host/gab.js'
import { EXACT } from './arithmetic.js'

/**
 * An extension that does arithmetic on the decimal digits that numbers are shown with, so that `0.1 + 0.2` is `0.3`,
 * and lets whole numbers of any size keep every digit. Those past 2⁵³ are bigints to the host.
 */
export function exactNumbers(): Extension
/** `extensions: [exactNumbers]` does the same. */
export function exactNumbers(gab: Gab): void
export function exactNumbers(gab?: Gab): Extension | void {
  if (gab === undefined) return exactNumbers
  interpreterOf(gab).definitions.useArithmetic(EXACT)
}

Object.assign(exactNumbers, { [EARLY]: true })
