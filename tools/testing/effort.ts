/** True under `npm run torture`. CI runs the same tests in their short form. */
export const torture: boolean = process.env.HASHLOOM_TORTURE === '1'

/** How much of something a test does: `short` in CI, and `long` under `npm run torture`. */
export function effort(short: number, long: number): number {
  return torture ? long : short
}

/** How many mutated inputs a parser is given. */
export function mutations(short: number): number {
  return Number(process.env.HASHLOOM_MUTATIONS ?? effort(short, 1_000_000))
}
