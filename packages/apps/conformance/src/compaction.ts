import { memoryRepository } from '@hashloom/blockstore'
import type { Setup, SetupContext, TestFunction } from '@hashloom/conformance-core'
import { type Checks, collect, ok, randomInts, register, same } from '@hashloom/conformance-core/internal'
import { createDatabases, type Database, type Databases } from '@hashloom/database'
import { exportDatabase, importDatabase } from '@hashloom/database/admin'
import { deviceKeys, formatCard } from '@hashloom/identity/card'
import type { Repository, StoreType } from '@hashloom/interface'
import { membersAccess, type WithMembers } from '@hashloom/members'
import { openView } from '@hashloom/snapshot'
import { identityOf, type Random } from './replicas.ts'
import type { StoreTypeSubject } from './store-type.ts'

type Subject = StoreTypeSubject<object>

interface Member {
  readonly repository: Repository
  readonly databases: Databases
  readonly type: StoreType
  db: Database & WithMembers
}

async function peerOf(subject: Subject, number: number, { onEnd }: SetupContext): Promise<Omit<Member, 'db'>> {
  const repository = memoryRepository()
  const type = typeof subject.type === 'function' ? subject.type(repository) : subject.type
  const identity = await identityOf(number)
  const databases = createDatabases({ repository, identity, storeTypes: [type], accessControllers: [membersAccess] })
  onEnd(() => databases.close())
  return { repository, databases, type }
}

/** Gives `to` all that `from` has, with the snapshots of its seals. */
async function carry(from: Member, to: Omit<Member, 'db'>): Promise<void> {
  await importDatabase(to.repository, to.databases, exportDatabase(from.repository, from.db.address, { links: false }))
}

async function join(subject: Subject, number: number, from: Member, context: SetupContext): Promise<Member> {
  const peer = await peerOf(subject, number, context)
  await carry(from, peer)
  return { ...peer, db: (await peer.databases.open(from.db.address, subject.options)) as Member['db'] }
}

/** Three owners. The last is given every entry and no seal, so it has the state that the whole history gives. */
async function owners(subject: Subject, context: SetupContext): Promise<[Member, Member, Member]> {
  const peer = await peerOf(subject, 0, context)
  const db = await peer.databases.open('conformance', {
    ...subject.options,
    type: peer.type,
    access: 'members',
    public: true,
  })
  const first = { ...peer, db: db as Member['db'] }
  for (const number of [1, 2]) {
    await first.db.members.add(formatCard((await deviceKeys(await identityOf(number))).card), { role: 'owner' })
  }
  return [first, await join(subject, 1, first, context), await join(subject, 2, first, context)]
}

async function send(from: Member, ...others: Member[]): Promise<void> {
  for (const { db } of others) {
    await db.log.ingest((await collect(from.db.log.blocksSince(await db.heads()))).map(({ bytes }) => bytes))
  }
}

async function writeSome(subject: Subject, { db }: Member, random: Random, count = 6): Promise<void> {
  for (let step = 0; step < count; step++) await subject.write(db, random)
}

async function agree(subject: Subject, whole: Member, members: Record<string, Member>): Promise<void> {
  const [state, { root }] = [await subject.read(whole.db), await whole.db.snapshot()]
  for (const [name, { db }] of Object.entries(members)) {
    same(await subject.read(db), state, `the state of ${name}`)
    same(String((await db.snapshot()).root), String(root), `the root of ${name}`)
  }
}

const checks: Checks<Subject> = {
  async 'a snapshot has the same root however many came before it, and a view of it has the state'(subject, context) {
    const [[first, second, whole], random] = [await owners(subject, context), randomInts(1)]
    for (let step = 0; step < 16; step++) {
      const [writer, other] = random(2) === 0 ? [first, second] : [second, first]
      await subject.write(writer.db, random)
      if (random(3) === 0) await send(writer, other)
      if (random(2) === 0) await writer.db.snapshot()
    }
    await send(first, second, whole)
    await send(second, first, whole)
    await agree(subject, whole, { 'the first writer': first, 'the second writer': second })
    const parts = { storeTypes: [first.type], accessControllers: [membersAccess] }
    const view = await openView(first.repository.blocks, (await first.db.snapshot()).cid, parts)
    same(await subject.read(view), await subject.read(whole.db), 'the state of a view')
  },

  async 'a seal keeps the state, also after a rebuild and for a joiner, and late entries merge with it'(
    subject,
    context,
  ) {
    const [[sealer, away, whole], random] = [await owners(subject, context), randomInts(2)]
    await writeSome(subject, sealer, random)
    await send(sealer, away)
    await writeSome(subject, sealer, random, 10)
    await writeSome(subject, away, random)
    await send(sealer, whole)
    await sealer.db.compact()
    ok((await sealer.db.compaction()).dropped > 0, 'the seal dropped nothing')
    await agree(subject, whole, { 'the sealer': sealer })
    await sealer.db.rebuild()
    await send(away, sealer, whole)
    await carry(sealer, away)
    const joiner = await join(subject, 3, away, context)
    await agree(subject, whole, { 'the sealer': sealer, 'the writer who was away': away, 'a joiner': joiner })
  },

  async 'seals that were made side by side join to the state of all their entries'(subject, context) {
    const [[first, second, whole], random] = [await owners(subject, context), randomInts(3)]
    await writeSome(subject, first, random)
    await writeSome(subject, second, random)
    await send(first, second)
    await send(second, first)
    for (const sealer of [first, second]) {
      await writeSome(subject, sealer, random, 4)
      await send(sealer, whole)
      await sealer.db.compact()
    }
    await carry(first, second)
    await carry(second, first)
    same((await first.db.compaction()).snapshots.length, 2, 'the number of seals')
    await agree(subject, whole, { 'the first sealer': first, 'the second sealer': second })
    await first.db.compact()
    await carry(first, second)
    await agree(subject, whole, { 'the first sealer, sealing again': first, 'the second sealer': second })
  },
}

/** Checks on real replicas that what a store type says of superseding loses nothing. `read` must not read history. */
export function testCompaction<Api extends object>(test: TestFunction, setup: Setup<StoreTypeSubject<Api>>): void {
  register(test, 'compaction', checks, setup as Setup<Subject>)
}
