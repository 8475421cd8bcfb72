import { hostname } from 'node:os'
import { isAbsolute } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { type Config, setValueAt, valueAt } from './config.ts'

export const MODES = ['two-way', 'send-only', 'receive-only'] as const

/** An item of `Drive.Mirrors`. */
export interface MirrorSetting {
  readonly Folder: string
  readonly Drive: string
  readonly Mode?: (typeof MODES)[number] | undefined
  readonly Paused?: boolean | undefined
  readonly Metadata?: boolean | undefined
  readonly GitIgnore?: boolean | undefined
  readonly Only?: readonly string[] | undefined
  /** Multiaddrs to stay connected to. The members of a drive find each other without. */
  readonly Peers?: readonly string[] | undefined
}

/** An item of `Drive.Prune`. */
export interface PruneSetting {
  readonly Drive: string
  readonly Keep?: number | undefined
  readonly OlderThan?: string | undefined
}

export function mirrorsOf(config: Config): MirrorSetting[] {
  const mirrors = config.get<MirrorSetting[]>('Drive.Mirrors') ?? []
  for (const each of mirrors) {
    const sound = typeof each?.Folder === 'string' && isAbsolute(each.Folder) && typeof each.Drive === 'string'
    if (sound && MODES.includes(each.Mode ?? 'two-way')) continue
    const rule = `an absolute Folder, a Drive, and as its Mode one of ${MODES.join(', ')}`
    throw new HashloomError('ERR_INVALID', `an item of Drive.Mirrors needs ${rule}, and one is ${JSON.stringify(each)}`)
  }
  return mirrors
}

export function editList<Item>(
  config: Config,
  key: 'Drive.Mirrors' | 'Drive.Prune',
  change: (items: Item[]) => Item[],
): Promise<void> {
  return config.update((tree) => void setValueAt(tree, key, change((valueAt(tree, key) ?? []) as Item[])))
}

export function deviceName(config: Config): string {
  return config.get<string>('Drive.DeviceName') ?? hostname().slice(0, 64)
}
