// Runs the OrbitDB vectors in a page or a worker, on IndexedDB. Each function resolves to what it computed.
import { createIdentity, passwordCipher } from '@hashloom/identity'
import type { SigningIdentity } from '@hashloom/interface'
import { createNode, type HashloomNode } from '@hashloom/node'
import { fromHex, toHex } from 'multiformats/bytes'
import { CID } from 'multiformats/cid'
import type { IdentityRecord } from '../../testing/orbitdb-vectors.ts'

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

interface Readable {
  all(): Promise<{ hash: string; value: unknown }[]>
}

function append(db: Writable & { readonly type: string }, payload: Payload): Promise<string> {
  const { op, key, value } = revive(payload)
  if (op === 'ADD') return db.add(value)
  if (op === 'DEL') return db.del(key)
  return db.type === 'documents' ? db.put(value) : db.put(key, value)
}

function identityOf({ rootPrivateKey, signingPrivateKey }: IdentityRecord): Promise<SigningIdentity> {
  return createIdentity({ rootKey: fromHex(rootPrivateKey), signingKey: fromHex(signingPrivateKey) })
}

function newNode(): Promise<HashloomNode> {
  return createNode({ directory: crypto.randomUUID(), durability: 'process' })
}

/** Each writer has a node of its own in IndexedDB. Gives the identities, the address, and each step's hash or heads, and each replica's rows. */
export async function history({ name, type, writers, steps }: History): Promise<unknown[]> {
  const write = writers.map(({ identity }) => identity.id)
  const results: unknown[] = []
  const replicas = await Promise.all(
    writers.map(async (writer) => {
      const [identity, node] = [await identityOf(writer), await newNode()]
      return {
        writer: writer.name,
        identity,
        node,
        db: await node.open<Writable & Readable>(name, { type, write, identity }),
      }
    }),
  )
  const dbOf = (name: string | undefined) => replicas.find(({ writer }) => writer === name)!.db
  results.push(...replicas.map(({ identity }) => identity.hash), replicas[0]!.db.address)
  for (const { writer, append: payload, mergeFrom } of steps) {
    const db = dbOf(writer)
    if (payload !== undefined) {
      results.push(await append(db, payload))
      continue
    }
    const blocks: Uint8Array[] = []
    for await (const { bytes } of dbOf(mergeFrom).log.blocksSince(await db.heads())) blocks.push(bytes)
    await db.log.ingest(blocks)
    results.push(await db.heads())
  }
  for (const { db } of replicas) results.push((await db.all()).map(({ hash }) => hash))
  await Promise.all(replicas.map(({ node }) => node.close()))
  return results
}

export async function identities(records: readonly IdentityRecord[]): Promise<string[]> {
  return (await Promise.all(records.map(identityOf))).map(({ hash }) => hash)
}

export async function signatures({ writer, cases }: Cases<{ readonly message: string }>): Promise<string[]> {
  const identity = await identityOf(writer)
  return Promise.all(cases.map(async ({ message }) => toHex(await identity.sign(fromHex(message)))))
}

/** The cases of one file. `writer` is whoever made them. */
export interface Cases<Case> {
  readonly writer: IdentityRecord
  readonly cases: readonly (Case & { readonly blocks?: Record<string, string> })[]
}

/** Runs each case on a node of its own, which holds the case's blocks. */
async function each<Case, Result>(
  { writer, cases }: Cases<Case>,
  run: (node: HashloomNode, vector: Case, identity: SigningIdentity) => Promise<Result>,
): Promise<Result[]> {
  const identity = await identityOf(writer)
  const results: Result[] = []
  for (const vector of cases) {
    const node = await newNode()
    const blocks = Object.entries({ [writer.hash]: writer.bytes, ...vector.blocks })
    await node.blocks.putMany(blocks.map(([hash, hex]) => ({ cid: CID.parse(hash), bytes: fromHex(hex) })))
    results.push(await run(node, vector, identity))
    await node.close()
  }
  return results
}

export interface Manifest {
  readonly name: string
  readonly type: string
  readonly accessController: string
  readonly write?: string[]
  readonly meta?: Record<string, unknown>
}

export function addresses(cases: Cases<Manifest>): Promise<string[]> {
  return each(cases, async (node, { name, type, accessController: access, write, meta }, identity) => {
    return (await node.open(name, { type, access, write, meta, identity })).address
  })
}

export interface Log {
  readonly name: string
  readonly address: string
  readonly referencesCount: number
  readonly entries: readonly { readonly input: { readonly payload: Payload }; readonly hash: string }[]
}

export function entries(cases: Cases<Log>): Promise<string[][]> {
  return each(cases, async (node, { name, address, referencesCount, entries }, identity) => {
    const options = { identity, referencesCount, ...(name === 'index-by' && { indexBy: 'slug' }) }
    const db = await node.open<Writable>(address, options)
    const hashes: string[] = []
    for (const { input } of entries) hashes.push(await append(db, input.payload))
    return hashes
  })
}

export interface Grants {
  readonly address: string
  readonly steps: readonly { readonly call: 'grant' | 'revoke'; readonly capability: string; readonly id: string }[]
}

/** For each step, its entry's hash or the code of the refusal, and the capabilities after it. */
export function grants(cases: Cases<Grants>): Promise<unknown[][]> {
  return each(cases, async (node, { address, steps }, identity) => {
    const { access } = await node.open(address, { identity })
    const results: unknown[] = []
    for (const { call, capability, id } of steps)
      results.push([await access[call](capability, id).catch(({ code }) => code), await access.capabilities()])
    return results
  })
}

export interface Received {
  readonly address: string
  readonly parent: string
  readonly hash: string
}

/** The heads after each entry has been offered. */
export function received(cases: Cases<Received>): Promise<string[][]> {
  return each(cases, async (node, { address, parent, hash }) => {
    const db = await node.open(address)
    await db.merge([parent])
    await Promise.allSettled([db.merge([hash])])
    return db.heads()
  })
}

export interface Encrypted {
  readonly address: string
  readonly passwords: Record<string, string>
  readonly hash: string
}

export function decrypted(cases: Cases<Encrypted>): Promise<unknown[]> {
  return each(cases, async (node, { address, passwords, hash }) => {
    const ciphers = Object.entries(passwords).map(([hook, password]) => [hook, passwordCipher(password)])
    const db = await node.open<Readable>(address, {
      encryption: Object.fromEntries(ciphers),
    })
    await db.merge([hash])
    return (await db.all())[0]?.value
  })
}
