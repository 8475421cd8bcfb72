/** The candidates that `word` may be a slip for, the likeliest first. */
export function suggest(word: string, candidates: Iterable<string>): string[] {
  const typed = word.toLowerCase()
  if (typed.length > 64) return []
  const allowed = typed.length <= 4 ? 1 : 2
  const scored = [...candidates]
    .filter((candidate) => candidate.length > 1)
    .map((candidate) => {
      const shares = typed.length > 2 && (candidate.startsWith(typed) || typed.startsWith(candidate))
      return { candidate, cost: Math.min(distance(typed, candidate), shares ? allowed : Number.POSITIVE_INFINITY) }
    })
    .filter(({ cost }) => cost <= allowed)
  const best = Math.min(...scored.map(({ cost }) => cost))
  return scored.flatMap(({ candidate, cost }) => (cost === best ? [candidate] : [])).slice(0, 3)
}

/** The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)]
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1]!
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const change = above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      row[j] = Math.min(change, above[j]! + 1, row[j - 1]! + 1, swapped ? rows[i - 2]![j - 2]! + 1 : change)
    }
    rows.push(row)
  }
  return rows[a.length]![b.length]!
}
