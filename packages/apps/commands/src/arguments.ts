import { HashloomError } from '@hashloom/interface'
import type { Arguments, Command } from './definition.ts'
import { checkUtf8 } from './text.ts'

/** Names the words. An optional argument takes one only if enough remain for the required ones after it. */
export function bindArguments({ args = {} }: Command, words: readonly string[]): Arguments {
  const definitions = Object.entries(args)
  const bound: Record<string, string | string[] | undefined> = {}
  let required = definitions.filter(([, { optional }]) => !optional).length
  let next = 0
  for (const [name, { optional, variadic, anyBytes }] of definitions) {
    if (!optional) required--
    const spare = words.length - next - (optional ? required : 0)
    if (spare <= 0 && !optional) throw new HashloomError('ERR_INVALID', `argument "${name}" is required`)
    const count = Math.max(0, variadic ? spare : Math.min(spare, 1))
    const taken = words.slice(next, next + count)
    if (!anyBytes) for (const word of taken) checkUtf8(`argument "${name}"`, word)
    bound[name] = variadic ? taken : taken[0]
    next += count
  }
  if (next < words.length) {
    throw new HashloomError('ERR_INVALID', `expected ${definitions.length} argument(s), got ${words.length}`)
  }
  return bound
}

/** Whether lines of input may add to `words`: `'missing'` if a required argument still needs one, `'more'` if allowed. */
export function takesLines({ args = {} }: Command, words: readonly string[]): 'missing' | 'more' | undefined {
  const definitions = Object.values(args)
  const last = definitions.at(-1)
  if (!last?.stdin) return undefined
  const required = definitions.filter(({ optional }) => !optional).length
  if (!last.optional && words.length === required - 1) return 'missing'
  return last.variadic && words.length >= required ? 'more' : undefined
}

/** Adds to `words` the lines that the last argument takes. Empty lines are passed over. */
export async function withLines(
  { args = {} }: Command,
  words: readonly string[],
  lines: AsyncIterable<string>,
): Promise<string[]> {
  const { variadic } = Object.values(args).at(-1) ?? {}
  const all = [...words]
  for await (const line of lines) {
    if (line === '') continue
    all.push(line)
    if (!variadic) break
  }
  return all
}
