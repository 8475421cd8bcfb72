// The inputs of the UnixFS vectors, built with what a browser has, and Kubo's flags and settings as library options.
import type { ImportEntry, ProfileName, ProfileOptions } from '@hashloom/importer'
import type { AddAllOptions } from '@hashloom/node'
import type { BytesRecipe, EntryRecipe } from '../../testing/unixfs-vectors.ts'

export async function blobOf(recipe: BytesRecipe): Promise<Blob> {
  if (recipe.kind === 'concat') return new Blob(await Promise.all(recipe.parts.map(blobOf)))
  if (recipe.kind === 'text') return new Blob([recipe.text])
  if (recipe.kind === 'repeat')
    return new Blob([recipe.text.repeat(Math.ceil(recipe.size / recipe.text.length))]).slice(0, recipe.size)
  const zeros = new Uint8Array(recipe.size)
  if (recipe.kind === 'zeros') return new Blob([zeros])
  const secret = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(recipe.seed))
  const key = await crypto.subtle.importKey('raw', secret, 'AES-CTR', false, ['encrypt'])
  return new Blob([
    await crypto.subtle.encrypt({ name: 'AES-CTR', counter: new Uint8Array(16), length: 128 }, key, zeros),
  ])
}

/** The flags that choose what is taken from a disk. A page has none, so `entriesOf` applies them to the recipes. */
interface Walk {
  readonly hidden?: boolean
  readonly preserveMode?: boolean
  readonly preserveMtime?: boolean
  readonly dereferenceSymlinks?: boolean
}

export async function* entriesOf(
  recipes: readonly EntryRecipe[],
  walk: Walk,
  prefix = '',
): AsyncGenerator<ImportEntry> {
  for (const recipe of recipes.flatMap(expand)) {
    const path = prefix + recipe.name
    if (!walk.hidden && path.includes('/.')) continue
    const followed = walk.dereferenceSymlinks ? recipes.find(({ name }) => name === recipe.target) : undefined
    const { content, target, mode, mtime, entries = [] } = followed ?? recipe
    yield {
      path,
      target,
      content: content?.kind === 'text' ? content.text : content && (await blobOf(content)),
      mode: walk.preserveMode && mode ? Number.parseInt(mode, 8) : undefined,
      mtime: walk.preserveMtime ? mtime : undefined,
    }
    yield* entriesOf(entries, walk, `${path}/`)
  }
}

function expand(recipe: EntryRecipe): EntryRecipe[] {
  if (recipe.type !== 'series') return [recipe]
  const text = JSON.stringify(recipe.entry)
  return Array.from({ length: recipe.count! }, (_, i) =>
    JSON.parse(text.replaceAll('{i}', String(i).padStart(recipe.pad!, '0'))),
  )
}

function parseFlag(flag: string): [string, unknown] {
  const [name, text = 'true'] = flag.slice(2).split('=') as [string, string?]
  const value = /^0\d+$/.test(text)
    ? Number.parseInt(text, 8)
    : /^(true|false|-?\d+)$/.test(text)
      ? JSON.parse(text)
      : text
  return [name.replace(/-(.)/g, (_, letter) => letter.toUpperCase()), value]
}

const RENAMED: Readonly<Record<string, string>> = { maxHamtFanout: 'shardFanout', count: 'length' }

export function optionsOf(flags: readonly string[]): AddAllOptions & Walk {
  const { trickle, mtime, mtimeNsecs, ...rest } = Object.fromEntries(
    flags.map(parseFlag).map(([name, value]) => [RENAMED[name] ?? name, value]),
  )
  return {
    ...rest,
    ...(trickle ? { layout: 'trickle' } : {}),
    ...(rest.preserveMode || rest.preserveMtime ? { keepsMetadata: true } : {}),
    // To Kubo, a time of 0 is none.
    ...(mtime || mtimeNsecs ? { mtime: { secs: mtime as number, nsecs: mtimeNsecs as number } } : {}),
  }
}

const SETTINGS: Readonly<Record<string, keyof ProfileOptions>> = {
  'Import.CidVersion': 'cidVersion',
  'Import.HashFunction': 'hash',
  'Import.UnixFSRawLeaves': 'rawLeaves',
  'Import.UnixFSChunker': 'chunker',
  'Import.UnixFSDAGLayout': 'layout',
  'Import.UnixFSFileMaxLinks': 'maxFileLinks',
  'Import.UnixFSDirectoryMaxLinks': 'maxDirectoryLinks',
  'Import.UnixFSHAMTDirectoryMaxFanout': 'shardFanout',
  'Import.UnixFSHAMTDirectorySizeThreshold': 'shardThreshold',
  'Import.UnixFSHAMTDirectorySizeEstimation': 'shardEstimate',
}

export interface Configured {
  readonly profile?: ProfileName
  readonly config?: object
}

export function profileOf({ profile, config = {} }: Configured): ProfileOptions {
  const settings = Object.entries(config).map(([key, value]) => {
    if (!Object.hasOwn(SETTINGS, key)) throw new Error(`${key} has no option`)
    return [SETTINGS[key], value === '1KiB' ? 1024 : value]
  })
  return { profile, ...Object.fromEntries(settings) }
}
