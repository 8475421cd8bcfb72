// Runs the UnixFS vectors in a page or a worker. Each function resolves to what it computed, for the test to compare.
import { parseChunker } from '@hashloom/chunkers'
import type { Imported } from '@hashloom/importer'
import { type AddAllOptions, createNode, HashloomError, type HashloomNode } from '@hashloom/node'
import type { BytesRecipe, EntryRecipe } from '../../testing/unixfs-vectors.ts'
import { blobOf, type Configured, entriesOf, optionsOf, profileOf } from './recipes.ts'

interface Input {
  readonly input: EntryRecipe[]
  readonly flags: string[]
}

export type AddCase = Input & Configured

function codeOf(error: unknown): string {
  if (error instanceof HashloomError) return error.code
  throw error
}

async function rootOf(node: HashloomNode, { input, flags }: Input, more: AddAllOptions): Promise<Imported> {
  const options = optionsOf(flags)
  let root: Imported | undefined
  for await (const entry of node.addAll(entriesOf(input, options), { ...more, ...options })) root = entry
  return root!
}

/** For each case, the root's CID and cumulative size, or the code of the refusal. */
export async function add(cases: readonly AddCase[]): Promise<string[]> {
  const node = await createNode()
  const results: string[] = []
  for (const vector of cases) {
    const root = rootOf(node, vector, { ...profileOf(vector), onlyHash: true })
    results.push(await root.then(({ cid, tsize }) => `${cid} ${tsize}`, codeOf))
  }
  await node.close()
  return results
}

export interface ChunkCase {
  readonly chunker: string
  readonly content: BytesRecipe
}

export async function chunks(cases: readonly ChunkCase[]): Promise<number[][]> {
  const results: number[][] = []
  for (const { chunker, content } of cases) {
    const bytes = new Uint8Array(await (await blobOf(content)).arrayBuffer())
    results.push(parseChunker(chunker).cut(bytes, true))
  }
  return results
}

export interface Step {
  readonly args?: string[]
  readonly data?: BytesRecipe
  readonly import?: Input
  readonly to?: string
}

export interface Script extends Configured {
  readonly steps: readonly Step[]
}

async function perform(node: HashloomNode, { args = [], data, import: input, to }: Step): Promise<unknown> {
  const { files } = node
  if (input !== undefined) return files.cp((await rootOf(node, input, {})).cid, to!)
  const [verb, first = '/', second = '/'] = args.filter((word) => !word.startsWith('--'))
  const options: object = optionsOf(args.filter((word) => word.startsWith('--')))
  switch (verb) {
    case 'write':
      return files.write(first, data ? await blobOf(data) : '', options)
    case 'cp':
    case 'mv':
      return files[verb](first, second, options)
    case 'chmod':
      return files.chmod(second, Number.parseInt(first, 8))
    case 'ls':
    case 'read':
      for await (const _ of files[verb](first, options));
      return
    default:
      return files[verb as 'mkdir' | 'rm' | 'touch' | 'chcid' | 'stat' | 'flush'](first, options)
  }
}

/** For each step of each script, the root after it, or the code of its failure. In a browser the store is IndexedDB. */
export async function edits(scripts: readonly Script[]): Promise<string[][]> {
  const results: string[][] = []
  for (const script of scripts) {
    const directory = 'indexedDB' in globalThis ? crypto.randomUUID() : undefined
    const node = await createNode({ directory, durability: 'process', profile: profileOf(script) })
    const roots: string[] = []
    for (const step of script.steps)
      roots.push(await perform(node, step).then(async () => `${await node.files.root()}`, codeOf))
    results.push(roots)
    await node.close()
  }
  return results
}
