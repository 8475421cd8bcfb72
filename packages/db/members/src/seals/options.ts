import type { CompactOptions } from '@hashloom/database'
import { HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'

export const DEFAULT_GRACE: number = 30 * 24 * 60 * 60 * 1000

export type SealOptions = CompactOptions

/** When a handle compacts by itself, and how. */
export interface AutoCompaction extends Omit<SealOptions, 'signal'> {
  readonly waste: number
}

function checkNames(what: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null) throw new HashloomError('ERR_INVALID', `${what} takes an object`)
  checkProtection(what, options)
  // A slip in the name of `keep` would drop the history that it was meant to save.
  const unknown = Object.keys(options).find((name) => !names.includes(name))
  if (unknown === undefined) return
  throw new HashloomError(
    'ERR_INVALID',
    `${what} has no option ${JSON.stringify(unknown)}; there are ${names.join(', ')}`,
  )
}

function checkValues({ keep = 0, grace = 0 }: SealOptions): void {
  if (!Number.isSafeInteger(keep) || keep < 0) throw new HashloomError('ERR_INVALID', 'keep is a number of entries')
  if (typeof grace !== 'number' || !(grace >= 0))
    throw new HashloomError('ERR_INVALID', 'grace is a number of milliseconds')
}

export function checkSealOptions(options: SealOptions): void {
  checkNames('compact', options, ['keep', 'grace', 'signal'])
  checkValues(options)
}

/** What the options of an open say about history. Throws ERR_INVALID. */
export function readOpenOptions({ history, autoCompact = false }: Readonly<Record<string, unknown>>): {
  keepsHistory: boolean | undefined
  auto: AutoCompaction | undefined
} {
  if (history !== undefined && history !== 'all' && history !== 'sealed') {
    throw new HashloomError('ERR_INVALID', "history is 'all' or 'sealed'")
  }
  const keepsHistory = history === undefined ? undefined : history === 'all'
  if (autoCompact === false) return { keepsHistory, auto: undefined }
  const given = autoCompact === true ? {} : (autoCompact as Partial<AutoCompaction>)
  checkNames('autoCompact', given, ['waste', 'keep', 'grace'])
  checkValues(given)
  const { waste = 0.5 } = given
  if (typeof waste !== 'number' || !(waste > 0 && waste < 1)) {
    throw new HashloomError('ERR_INVALID', 'waste is a share between 0 and 1')
  }
  return { keepsHistory, auto: { ...given, waste } }
}
