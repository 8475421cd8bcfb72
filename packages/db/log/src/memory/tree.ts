import type { Entry } from '@hashloom/interface'

/** Beyond this the indent stays, or a long log would print in quadratic space. */
const MAX_INDENT = 40

export function describePayload(payload: unknown): string {
  if (typeof payload === 'string') return payload
  return JSON.stringify(payload, (_, value) => {
    if (typeof value === 'bigint') return String(value)
    return value instanceof Uint8Array ? `(${value.length} bytes)` : value
  })
}

/** One line for each entry, indented by its longest path from a head. Both lists are newest first. */
export function formatTree<T>(
  loaded: readonly Entry<T>[],
  shown: readonly Entry<T>[],
  describe: (payload: T) => string,
): string {
  const depths = new Map<string, number>()
  for (const { hash, next } of loaded) {
    for (const parent of next) depths.set(parent, Math.max(depths.get(parent) ?? 0, (depths.get(hash) ?? 0) + 1))
  }
  const lines = shown.map(({ hash, payload }) => {
    const depth = Math.min(depths.get(hash) ?? 0, MAX_INDENT)
    const text = describe(payload).replace(/\p{Cc}/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`)
    return depth === 0 ? text : `${'  '.repeat(depth - 1)}└─${text}`
  })
  return lines.join('\n')
}
