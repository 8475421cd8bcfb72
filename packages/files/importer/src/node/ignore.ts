import { HashloomError } from '@hashloom/interface'

/**
 * Whether `rules` leave out an entry of this name. They look like those of `.gitignore`, but the CID has to be Kubo's,
 * and Kubo tries them on each name alone, never on a path. `?` is an ordinary character there.
 */
export function ignoreRules(rules: readonly string[]): (name: string) => boolean {
  const compiled = rules.flatMap((rule) => compile(rule) ?? []).reverse()
  return (name) => compiled.find(({ pattern }) => pattern.test(name))?.ignores ?? false
}

/** The rules that no name can match, since they need a `/`: `build/` or `docs/*.md`. */
export function uselessRules(rules: readonly string[]): string[] {
  return rules.filter((rule) => namePattern(rule)?.includes('/'))
}

function namePattern(rule: string): string | undefined {
  const line = rule.replace(/\r+$/, '').replace(/^ +| +$/g, '')
  if (rule.startsWith('#') || line === '') return undefined
  return line.replace(/^!?[#!]?\/?(\*\*\/)*/, '').replace(/(\/\*\*)+$/, '')
}

function compile(rule: string): { pattern: RegExp; ignores: boolean } | undefined {
  const text = namePattern(rule)
  if (text === undefined || text.includes('/')) return undefined
  // All else keeps its meaning in a regular expression, as it does in Kubo: `[ab]`, but also `(a|b)` and `+`.
  const source = text.replace(/\\[^.?]|\*+|[.?]/g, (part) => {
    if (part[0] === '*') return '[^]*'
    return part[0] === '\\' ? part : `\\${part}`
  })
  try {
    return { pattern: new RegExp(`^${source}$`), ignores: !rule.trimStart().startsWith('!') }
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `the ignore rule ${JSON.stringify(rule)} is not a valid pattern`, { cause })
  }
}
