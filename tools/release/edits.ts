/** What replaces the text from `start` up to `end`. */
export type Edit = readonly [start: number, end: number, replacement: string]

/** The places are those in the text as it is given. An edit that starts inside an earlier one is dropped. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let [result, done] = ['', 0]
  for (const [start, end, replacement] of edits.toSorted((a, b) => a[0] - b[0])) {
    if (start < done) continue
    result += text.slice(done, start) + replacement
    done = end
  }
  return result + text.slice(done)
}
