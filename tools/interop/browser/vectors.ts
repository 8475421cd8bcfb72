// Runs the vectors in a page or a worker. Each function resolves to what it computed, for the test to compare.
import { createIdentity } from '@hashloom/identity'
import { createProfile, type ImportEntry, importEntries, type ProfileOptions } from '@hashloom/importer'
import { createNode } from '@hashloom/node'
import { fromHex } from 'multiformats/bytes'
import { CID } from 'multiformats/cid'
import type { IdentityRecord } from '../../testing/orbitdb-vectors.ts'
import type { BytesRecipe } from '../../testing/unixfs-vectors.ts'

export interface AddCase {
  readonly entries: (Omit<ImportEntry, 'content'> & { readonly content?: BytesRecipe })[]
  readonly profile: ProfileOptions
  readonly options: object
}

async function blobOf(recipe: BytesRecipe): Promise<Blob> {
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

export async function unixfs(cases: readonly AddCase[]): Promise<string[]> {
  const roots: string[] = []
  for (const { entries, profile, options } of cases) {
    const made: ImportEntry[] = []
    for (const { content, ...entry } of entries)
      made.push({ ...entry, content: content?.kind === 'text' ? content.text : content && (await blobOf(content)) })
    let root = ''
    for await (const { cid } of importEntries({ putMany: async () => {} }, made, {
      ...options,
      profile: createProfile(profile),
    }))
      root = String(cid)
    roots.push(root)
  }
  return roots
}

interface Payload {
  readonly op: string
  readonly key: string
  readonly value: never
}

export interface History {
  readonly name: string
  readonly type: string
  readonly writers: IdentityRecord[]
  readonly steps: { writer: string; append?: Payload; mergeFrom?: string }[]
}

function revive<T>(value: T): T {
  return JSON.parse(JSON.stringify(value), (_, item) => {
    if (item?.$bytes !== undefined) return fromHex(item.$bytes)
    if (item?.$bigint !== undefined) return BigInt(item.$bigint)
    return item?.$cid === undefined ? item : CID.parse(item.$cid)
  })
}

type Writable = Record<'add' | 'del' | 'put', (...args: unknown[]) => Promise<string>>

/** Each writer has a node of its own in IndexedDB. Gives the identities, the address, and each step's hash or heads. */
export async function orbitdb({ name, type, writers, steps }: History): Promise<unknown[]> {
  const write = writers.map(({ identity }) => identity.id)
  const results: unknown[] = []
  const replicas = await Promise.all(
    writers.map(async (writer) => {
      const identity = await createIdentity({
        rootKey: fromHex(writer.rootPrivateKey),
        signingKey: fromHex(writer.signingPrivateKey),
      })
      const node = await createNode({ directory: crypto.randomUUID(), durability: 'process' })
      return { writer: writer.name, identity, node, db: await node.open<Writable>(name, { type, write, identity }) }
    }),
  )
  const dbOf = (name: string | undefined) => replicas.find(({ writer }) => writer === name)!.db
  results.push(...replicas.map(({ identity }) => identity.hash), replicas[0]!.db.address)
  for (const { writer, append, mergeFrom } of steps) {
    const db = dbOf(writer)
    if (append !== undefined) {
      const { op, key, value } = revive(append)
      results.push(
        await (op === 'ADD'
          ? db.add(value)
          : op === 'DEL'
            ? db.del(key)
            : type === 'documents'
              ? db.put(value)
              : db.put(key, value)),
      )
      continue
    }
    const blocks: Uint8Array[] = []
    for await (const { bytes } of dbOf(mergeFrom).log.blocksSince(await db.heads())) blocks.push(bytes)
    await db.log.ingest(blocks)
    results.push(await db.heads())
  }
  await Promise.all(replicas.map(({ node }) => node.close()))
  return results
}
