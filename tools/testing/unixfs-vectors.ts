import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { seededBytes } from './random.ts'

/** The recipes of `test-fixtures/unixfs`, whose README describes them. */
export type BytesRecipe =
  | { kind: 'random'; seed: string; size: number }
  | { kind: 'zeros'; size: number }
  | { kind: 'repeat'; text: string; size: number }
  | { kind: 'text'; text: string }
  | { kind: 'concat'; parts: BytesRecipe[] }

export function recipeBytes(recipe: BytesRecipe): Uint8Array {
  switch (recipe.kind) {
    case 'random':
      return seededBytes(recipe.size, recipe.seed)
    case 'zeros':
      return new Uint8Array(recipe.size)
    case 'repeat':
      return Buffer.alloc(recipe.size, recipe.text)
    case 'text':
      return Buffer.from(recipe.text)
    case 'concat':
      return Buffer.concat(recipe.parts.map(recipeBytes))
  }
}

export interface EntryRecipe {
  type: 'file' | 'dir' | 'symlink' | 'series'
  name: string
  content?: BytesRecipe
  target?: string
  entries?: EntryRecipe[]
  mode?: string
  mtime?: { secs: number; nsecs?: number }
  count?: number
  pad?: number
  entry?: EntryRecipe
}

export interface TreeEntry {
  path: string
  content?: Uint8Array | undefined
  target?: string | undefined
  mode?: number | undefined
  mtime?: { secs: number; nsecs?: number } | undefined
}

/** Parents first. `mode` and `mtime` are what an entry has on disk. */
export function* recipeEntries(recipes: readonly EntryRecipe[], prefix = ''): Generator<TreeEntry> {
  for (const recipe of recipes) {
    if (recipe.type === 'series') {
      const text = JSON.stringify(recipe.entry)
      for (let i = 0; i < recipe.count!; i++) {
        yield* recipeEntries([JSON.parse(text.replaceAll('{i}', String(i).padStart(recipe.pad!, '0')))], prefix)
      }
      continue
    }
    const { name, content, target, mode, mtime, entries = [] } = recipe
    const path = prefix + name
    yield {
      path,
      content: content && recipeBytes(content),
      target,
      mode: mode ? Number.parseInt(mode, 8) : undefined,
      mtime,
    }
    yield* recipeEntries(entries, `${path}/`)
  }
}

/** Makes the entries on disk, without their modes and times. */
export function writeEntries(directory: string, entries: Iterable<TreeEntry>): void {
  for (const { path, content, target } of entries) {
    const disk = join(directory, path)
    mkdirSync(dirname(disk), { recursive: true })
    if (content !== undefined) writeFileSync(disk, content)
    else if (target !== undefined) symlinkSync(target, disk)
    else mkdirSync(disk, { recursive: true })
  }
}

const COMMON_SETTINGS = {
  HashFunction: 'sha2-256',
  UnixFSDAGLayout: 'balanced',
  UnixFSDirectoryMaxLinks: 0,
  UnixFSHAMTDirectoryMaxFanout: 256,
  UnixFSHAMTDirectorySizeThreshold: '256KiB',
}

const PROFILE_SETTINGS: Record<string, object> = {
  'unixfs-v0-2015': {
    ...COMMON_SETTINGS,
    CidVersion: 0,
    UnixFSRawLeaves: false,
    UnixFSChunker: 'size-262144',
    UnixFSFileMaxLinks: 174,
    UnixFSHAMTDirectorySizeEstimation: 'links',
  },
  'unixfs-v1-2025': {
    ...COMMON_SETTINGS,
    CidVersion: 1,
    UnixFSRawLeaves: true,
    UnixFSChunker: 'size-1048576',
    UnixFSFileMaxLinks: 1024,
    UnixFSHAMTDirectorySizeEstimation: 'block',
  },
}

/** The configuration that a case's `profile` and `config` leave Kubo with. */
export function vectorConfig({ profile = '', config = {} }: { profile?: string; config?: object }): { Import: object } {
  const set = Object.entries(config).map(([key, value]) => [key.replace('Import.', ''), value])
  return { Import: { ...PROFILE_SETTINGS[profile], ...Object.fromEntries(set) } }
}
