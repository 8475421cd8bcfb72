import { join } from 'node:path'
import { type OrbitDbIdentity, readOrbitDbKeystore } from '@hashloom/identity/orbitdb'
import { HashloomError } from '@hashloom/interface'
import { isLevelDb, readLevelDb } from '@hashloom/leveldb'
import type { Move } from '../move.ts'

const PREFIX = 'private_'

export interface Keystore {
  readonly path: string
  /** Undefined if there is no keystore. */
  readonly identities: readonly OrbitDbIdentity[] | undefined
  /** The names of keys that are in no identity: those whose id comes from another provider, such as a wallet. */
  readonly others: readonly string[]
}

export async function readKeystore(path: string, isDefault: boolean): Promise<Keystore> {
  if (isDefault && !isLevelDb(path)) return { path, identities: undefined, others: [] }
  const identities = await readOrbitDbKeystore(path)
  const known = new Set(identities.flatMap(({ name, id }) => [name, id]))
  const db = readLevelDb(isLevelDb(path) ? path : join(path, 'keystore'))
  const names = Array.from(db.entries(PREFIX), ([key]) => key.slice(PREFIX.length))
  return { path, identities, others: names.filter((name) => !known.has(name)) }
}

/** The identity that `wanted` names. Without that, the only one, if there is only one. */
export function chooseIdentity({ identities = [], path }: Keystore, wanted?: string): OrbitDbIdentity | undefined {
  if (wanted === undefined) return identities.length === 1 ? identities[0] : undefined
  const found = identities.find(({ name, id }) => name === wanted || id === wanted)
  if (found) return found
  const names = identities.map(({ name, id }) => `${JSON.stringify(name)} (${id})`).join(', ')
  throw new HashloomError(
    'ERR_NOT_FOUND',
    `${path} has no identity ${JSON.stringify(wanted)}; it has ${names || 'none'}`,
  )
}

/** Stores every identity among the node's former ones, and makes `chosen` the one that writes. */
export async function takeIdentities(move: Move, keystore: Keystore, chosen?: OrbitDbIdentity): Promise<number> {
  const { identity } = move.node
  const { identities = [], others, path } = keystore
  if (keystore.identities === undefined) move.leave('identities', `there is no keystore at ${path}; name its folder`)
  for (const name of others) {
    move.leave(`key ${JSON.stringify(name)}`, 'it is not part of an identity of the type publickey')
  }

  const { hash, id } = identity
  const stored = new Set([identity, ...(await identity.former())].map((each) => each.id))
  let count = 0
  try {
    for (const each of identities) {
      const subject = `identity ${JSON.stringify(each.name)}`
      if (stored.has(each.id) || (await move.attempt(subject, () => identity.import(each)))) count++
    }
  } finally {
    // An identity is stored by switching to it.
    if (identity.hash !== hash) await identity.restore(hash)
  }

  if (chosen !== undefined && chosen.id !== id) {
    await identity.import(chosen)
    move.note('identity', `this node now writes as ${JSON.stringify(chosen.name)}; its former identity, ${id}, is kept`)
  } else if (identities.length > 0 && !identities.some((each) => each.id === id)) {
    const names = identities.slice(0, 10).map(({ name }) => JSON.stringify(name))
    const more = identities.length > names.length ? ', …' : ''
    move.note(
      'identity',
      `this node still writes as ${id}; to write as OrbitDB did, name one of ${names.join(', ')}${more}`,
    )
  }
  return count
}
