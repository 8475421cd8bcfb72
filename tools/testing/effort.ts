/** True under `npm run torture`. CI runs the same tests in their short form. */
export const torture: boolean = process.env.HASHLOOM_TORTURE === '1'

/** The heap that each file of tests gets in the long form. */
export const HEAP_MIB = 256

/** How much of something a test does: `short` in CI, and `long` under `npm run torture`. */
export function effort(short: number, long: number): number {
  return torture ? long : short
}

/** How many mutated inputs a parser is given. From here on, errors have one line of stack. */
export function mutations(short: number): number {
  // Most inputs are refused, and the stack of each error would take most of the run.
  Error.stackTraceLimit = 1
  return Number(process.env.HASHLOOM_MUTATIONS ?? effort(short, 1_000_000))
}
