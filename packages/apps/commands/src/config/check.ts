import { HashloomError } from '@hashloom/interface'
import { parseDuration } from '../duration.ts'
import { checkImportOptions } from '../setup/import.ts'
import { reachOptions } from '../setup/reach.ts'
import { type ConfigTree, isTree, valueAt } from './config.ts'
import { CONFIG_KEYS, type KeyType } from './keys.ts'
import { memoryConfig } from './memory.ts'

const isText = (value: unknown): boolean => typeof value === 'string'
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText)

const FITS: Readonly<Record<KeyType, (value: unknown) => boolean>> = {
  boolean: (value) => typeof value === 'boolean',
  number: Number.isSafeInteger,
  string: isText,
  duration: isText,
  size: (value) => isText(value) || Number.isSafeInteger(value),
  'list of strings': isTexts,
  'string or list': (value) => isText(value) || isTexts(value),
  list: Array.isArray,
  map: isTree,
}

/** Refuses a configuration that would keep the node from starting, while the one that works is still in place. */
export async function checkConfig(tree: ConfigTree): Promise<void> {
  for (const [key, [type]] of Object.entries(CONFIG_KEYS)) {
    const parts = key.split('.')
    for (const index of parts.keys()) {
      const name = parts.slice(0, index + 1).join('.')
      const expected = name === key ? type : 'map'
      const value = valueAt(tree, name) ?? undefined
      if (value === undefined || FITS[expected](value)) continue
      const hint = isText(value) ? ' (maybe use --json?)' : ''
      throw new HashloomError('ERR_INVALID', `${name} takes a ${expected}, not a ${kindOf(value)}${hint}`)
    }
    const value = valueAt(tree, key)
    if (type === 'duration' && value) parseDuration(value as string, key)
  }
  reachOptions(memoryConfig(tree))
  await checkImportOptions(memoryConfig(tree))
}

function kindOf(value: unknown): string {
  return Array.isArray(value) ? 'list' : isTree(value) ? 'map' : typeof value
}
