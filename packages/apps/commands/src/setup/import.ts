import type { ProfileOptions } from '@hashloom/importer'
import { HashloomError } from '@hashloom/interface'
import type { Config } from '../config/config.ts'
import { parseSize } from '../size.ts'

const SETTINGS = [
  ['CidVersion', 'cidVersion', 'number'],
  ['HashFunction', 'hash', 'string'],
  ['UnixFSRawLeaves', 'rawLeaves', 'boolean'],
  ['UnixFSChunker', 'chunker', 'string'],
  ['UnixFSDAGLayout', 'layout', 'string'],
  ['UnixFSFileMaxLinks', 'maxFileLinks', 'number'],
  ['UnixFSDirectoryMaxLinks', 'maxDirectoryLinks', 'number'],
  ['UnixFSHAMTDirectoryMaxFanout', 'shardFanout', 'number'],
  ['UnixFSHAMTDirectorySizeThreshold', 'shardThreshold', 'size'],
  ['UnixFSHAMTDirectorySizeEstimation', 'shardEstimate', 'string'],
] as const

/** The node's profile, from the `Import` section. Only the types are checked here; `createProfile` checks the rest. */
export function importOptions(config: Config): { readonly profile?: ProfileOptions } {
  const set = SETTINGS.flatMap(([key, option, type]) => {
    const given = config.get(`Import.${key}`)
    if (given === undefined || given === 'default') return []
    const value = type === 'size' ? parseSize(given) : given
    if (typeof value === (type === 'size' ? 'number' : type)) return [[option, value]]
    const wanted = type === 'size' ? 'size such as 262144 or "256KiB"' : type
    throw new HashloomError('ERR_INVALID', `Import.${key} must be a ${wanted}, not ${JSON.stringify(given)}`)
  })
  return set.length === 0 ? {} : { profile: Object.fromEntries(set) }
}

/** Rejects with ERR_INVALID or ERR_LIMIT unless an import can work with the `Import` section. */
export async function checkImportOptions(config: Config): Promise<void> {
  const { createProfile } = await import('@hashloom/importer')
  createProfile(importOptions(config).profile)
}
