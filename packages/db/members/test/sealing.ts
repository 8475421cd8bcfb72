// Replicas that hear of each other only when a test says so, and fetch a seal's blocks from whoever they last heard from.
import { memoryRepository } from '@hashloom/blockstore'
import { HashloomError } from '@hashloom/interface'
import { keyvalue } from '@hashloom/stores'
import { send, testIdentity, testPeer } from '../../../../tools/testing/databases.ts'
import { cardOf, replicaAt } from './team.ts'

/** A repository whose process dies after so many more writes, until `life.left` is set again. */
function mortal(life) {
  const inner = memoryRepository()
  const dying =
    (write) =>
    async (...args) => {
      if (life.left-- <= 0) throw new HashloomError('ERR_CLOSED', 'the process has died')
      return write(...args)
    }
  const lease = async (options) => {
    const held = await inner.lease(options)
    return { ...held, get: held.get.bind(held), putMany: dying(held.putMany.bind(held)) }
  }
  return { ...inner, lease, commit: dying(inner.commit.bind(inner)) }
}

/** Lets the replica do now what it would do in the background. */
export async function settle({ db }) {
  const caller = db[Object.getOwnPropertySymbols(db).find(({ description }) => description === 'caller')]
  await caller.database.log.prune()
}

export async function replica(name, from, { type = keyvalue, ...options } = {}) {
  const identity = await testIdentity(name)
  const life = { left: Number.POSITIVE_INFINITY }
  const self = { name, identity, life, repository: mortal(life), sources: [], errors: [] }
  const session = () => ({
    async get(cid) {
      for (const { repository } of [self, ...self.sources])
        if (await repository.blocks.has(cid)) return repository.blocks.get(cid)
      throw new HashloomError('ERR_NOT_FOUND', `no peer has ${cid}`)
    },
    close() {},
  })
  self.start = async () => {
    self.peer = await testPeer(identity, { repository: self.repository, session, scopedSession: session })
    if (self.db) self.db = await self.peer.databases.open(self.db.address, options)
    else if (from) self.db = await replicaAt(self.peer, from.db, { ...options, ...(type !== keyvalue && { type }) })
    else self.db = await self.peer.open(type, 'team', { access: 'members', ...options })
    self.db.events.on('error', (error) => self.errors.push(error))
  }
  await self.start()
  return self
}

export async function tell(from, ...others) {
  for (const to of others) {
    to.sources = [from]
    const { refused } = await send(from.db, to.db)
    if (refused.length > 0) throw new Error(`${to.name} refused an entry of ${from.name}: ${refused[0].reason}`)
    await settle(to)
  }
}

/** Ann's database, with these people admitted and in sync. A role may come with the options of that person's open. */
export async function sealers(roles = {}, options = {}) {
  const ann = await replica('ann', undefined, options)
  const all = { ann }
  for (const [name, given] of Object.entries(roles)) {
    const { role, ...own } = typeof given === 'string' ? { role: given } : given
    all[name] = await replica(name, ann, own)
    await ann.db.members.add(await cardOf(all[name].identity), { role })
  }
  await tell(ann, ...Object.values(all).slice(1))
  return all
}

export const stateOf = async ({ db }) => Object.fromEntries((await db.all()).map(({ key, value }) => [key, value]))
