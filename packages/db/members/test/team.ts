import { hashToCid } from '@hashloom/entry'
import { deviceKeys, formatCard } from '@hashloom/identity/card'
import { keyvalue } from '@hashloom/stores'
import { expect } from 'vitest'
import { send, testIdentity, testPeer } from '../../../../tools/testing/databases.ts'

/** Nothing happens in the background of such a handle, so that a test decides when keys are passed on. */
export const STILL = { anyType: true, sync: false }

export const keysOf = async (db) => (await db.all()).map(({ key }) => key).sort()

/** Gives each replica all that the others have. */
export async function meet(first, ...others) {
  for (const other of others) expect((await send(other, first)).refused).toEqual([])
  for (const other of others) expect((await send(first, other)).refused).toEqual([])
}

/** Links a device of the person whose replica `db` is, and opens a replica there. */
export async function linked(name, db, device = 'phone') {
  const signer = await linkedIdentity(name, device)
  const card = await cardOf(signer)
  await db.members.add(card)
  const replica = await replicaAt(await testPeer(signer), db, STILL)
  await send(db, replica)
  return Object.assign(replica, { signer, card })
}

export const cardOf = async (identity) => formatCard((await deviceKeys(identity)).card)

/** A further device of `testIdentity(name)`, without the root key. */
export async function linkedIdentity(name, device = 'phone') {
  const identity = await testIdentity(name, device)
  const { derive } = await identity.secrets()
  return { ...identity, secrets: async () => ({ derive }) }
}

/** Opens a replica of `from` at `peer`, with only the blocks that define it. */
export async function replicaAt(peer, from, options = {}) {
  const hashes = [from.address, from.access.address].map((path) => path.split('/')[2])
  const blocks = await Promise.all(
    hashes.map(async (hash) => ({ cid: hashToCid(hash), bytes: await from.log.block(hash) })),
  )
  await peer.repository.blocks.putMany(blocks)
  return peer.databases.open(from.address, options)
}

/** A database of Ann's, with each of `roles` admitted and in sync. */
export async function team(roles = {}, options = {}, opening = {}) {
  const ann = await testPeer('ann')
  const dbs = { ann: await ann.open(keyvalue, 'team', { access: 'members', ...opening, ...options }) }
  const peers = { ann }
  for (const [name, role] of Object.entries(roles)) {
    peers[name] = await testPeer(await testIdentity(name))
    await dbs.ann.members.add(await cardOf(peers[name].identity), typeof role === 'string' ? { role } : role)
    dbs[name] = await replicaAt(peers[name], dbs.ann, opening)
  }
  for (const name in roles) await send(dbs.ann, dbs[name])
  return { ...dbs, peers, ids: Object.fromEntries(Object.entries(peers).map(([name, { id }]) => [name, id])) }
}

export const stillTeam = (roles, options) => team(roles, options, STILL)
