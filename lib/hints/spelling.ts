// Finds the known name closest to a misspelt one, for "did you mean" hints.

import { spend } from '../base/meter.js'

const MAX_NAME_LENGTH = 64

/** The candidate closest to `name`, if any is close enough to suggest a typo. In a tie, the first wins. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined
  let best: string | undefined
  let bestDistance = name.length < 2 ? 1 : name.length < 7 ? 2 : 3
  for (const candidate of candidates) {
    if (candidate === '' || Math.abs(candidate.length - name.length) >= bestDistance) continue
    const [typed, meant] = [name.toLowerCase(), candidate.toLowerCase()]
    const distance = editDistance(typed, meant)
    if (distance < bestDistance && isLikelySlip(typed, meant)) [best, bestDistance] = [candidate, distance]
  }
  return best
}

/**
 * Short words are near each other by chance, as `ord`, `xor` and `or` are. So a short name must have the same letters,
 * or lack one, or have a wrong one after the start.
 */
function isLikelySlip(typed: string, meant: string): boolean {
  if (Math.min(typed.length, meant.length) > 4) return true
  const lettersOf = (word: string): string => [...new Set(word)].sort().join('')
  return lettersOf(typed) === lettersOf(meant) || (meant.length > 3 && typed[0] === meant[0])
}

/** Two swapped letters count as one edit. */
function editDistance(a: string, b: string): number {
  spend((a.length * b.length) >> 2)
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)]
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1))
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1)
    }
    rows.push(row)
  }
  return rows[a.length][b.length]
}
