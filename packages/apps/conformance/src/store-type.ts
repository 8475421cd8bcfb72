import { type Access, capabilitiesAccess } from '@hashloom/access'
import { memoryRepository } from '@hashloom/blockstore'
import type { Setup, SetupContext, TestFunction } from '@hashloom/conformance-core'
import {
  type Checks,
  collect,
  isSame,
  ok,
  randomInts,
  register,
  rejects,
  same,
} from '@hashloom/conformance-core/internal'
import type { OpenOptions } from '@hashloom/database'
import type { Repository, StoreType } from '@hashloom/interface'
import { deliver, forge, oddOperations, openPeer, type Peer, type Random } from './replicas.ts'

/** A store type, and how to use it. */
export interface StoreTypeSubject<Api extends object> {
  /** The type under test, or a function that makes it for each replica's repository. */
  readonly type: StoreType<Api> | ((repository: Repository) => StoreType<Api>)
  /** Makes one change. Pick from few keys, so that writers collide, and use every kind of operation now and then. */
  write(db: Api, random: Random): Promise<unknown>
  /** All of the state, as plain data. */
  read(db: Api): Promise<unknown>
  /** Given to each database that the suite opens. */
  readonly options?: OpenOptions | undefined
}

type Subject = StoreTypeSubject<object>

/** What the handle of a database adds to the methods of its type. */
const RESERVED =
  'address name type meta access events log heads entry at merge synced status load rebuild close drop'.split(' ')

function open(
  subject: Subject,
  number: number,
  context: SetupContext,
  owners = [0, 1, 2],
): Promise<Peer<object, Access>> {
  return openPeer(number, owners, { ...subject, access: capabilitiesAccess }, context)
}

async function writeSome(subject: Subject, { db }: Peer<object, Access>, random: Random, count = 8): Promise<void> {
  for (let step = 0; step < count; step++) await subject.write(db, random)
}

const checks: Checks<Subject> = {
  async 'writes change the state, and it is the same after it is opened again and after a rebuild'(subject, context) {
    const peer = await open(subject, 0, context)
    const empty = await subject.read(peer.db)
    await writeSome(subject, peer, randomInts(1))
    const state = await subject.read(peer.db)
    ok(!isSame(state, empty), 'eight writes left the state as it was')
    await peer.reopen()
    same(await subject.read(peer.db), state, 'the state after it is opened again')
    await peer.db.rebuild()
    same(await subject.read(peer.db), state, 'the state after a rebuild')
  },

  async 'any order of delivery gives the same state'(subject, context) {
    const random = randomInts(2)
    const writers = [await open(subject, 0, context), await open(subject, 1, context), await open(subject, 2, context)]
    for (let step = 0; step < 24; step++) {
      await subject.write(writers[random(3)]!.db, random)
      if (random(4) === 0) await deliver([writers[random(3)]!], writers[random(3)]!)
    }
    const latecomer = await open(subject, 3, context)
    await deliver(writers, latecomer, random)
    for (const [number, writer] of writers.entries()) {
      await deliver([latecomer], writer)
      same(await subject.read(writer.db), await subject.read(latecomer.db), `the state of writer ${number}`)
    }
  },

  async 'a view of earlier heads has the state of that time'(subject, context) {
    const [peer, random] = [await open(subject, 0, context), randomInts(3)]
    await writeSome(subject, peer, random)
    const [heads, state] = [await peer.db.heads(), await subject.read(peer.db)]
    await writeSome(subject, peer, random)
    same(await subject.read(peer.db.at(heads)), state, 'the view')
  },

  async 'entries that a revocation takes back leave no trace'(subject, context) {
    const [owner, guest, random] = [
      await open(subject, 0, context, [0]),
      await open(subject, 1, context, [0]),
      randomInts(4),
    ]
    await writeSome(subject, owner, random)
    await owner.db.access.grant('write', guest.identity.id)
    await deliver([owner], guest)
    await writeSome(subject, guest, random)
    await owner.db.access.revoke('write', guest.identity.id)
    const state = await subject.read(owner.db)
    await deliver([owner], guest)
    same(await subject.read(guest.db), state, 'the state of the revoked writer')
  },

  async "another program's odd operations neither stall the log nor break reads"(subject, context) {
    const [peer, other, random] = [await open(subject, 0, context), await open(subject, 1, context), randomInts(5)]
    const { log } = peer.db
    await writeSome(subject, peer, random, 16)
    const entries = await Promise.all((await collect(log.since([]))).map((hash) => log.get(hash)))
    const type = typeof subject.type === 'function' ? subject.type(memoryRepository()) : subject.type
    for (const operation of oddOperations([...new Set(entries.map((entry) => entry!.operation!.op))])) {
      const keys = type.effect(operation)?.keys ?? []
      ok(
        keys.every((key) => typeof key === 'string'),
        `the effect of a ${operation.op} has a key that is no string`,
      )
      same((await log.ingest((await forge(other.identity, log, operation)).blocks)).applied, 1, 'entries applied')
    }
    await deliver([peer], other)
    same(await subject.read(other.db), await subject.read(peer.db), 'the state of another replica')
  },

  async 'its methods leave the names that every database has, and end with the handle'(subject, context) {
    const peer = await open(subject, 0, context)
    const taken = RESERVED.filter((name) => name in peer.db.at([]))
    same(taken, [], 'names that the handle would replace')
    await peer.db.close()
    await rejects(() => subject.read(peer.db), 'ERR_CLOSED', 'a read after close')
  },
}

/** Checks on real replicas that any order of delivery, a rebuild and a revocation all lead to the right state. */
export function testStoreType<Api extends object>(test: TestFunction, setup: Setup<StoreTypeSubject<Api>>): void {
  register(test, 'store type', checks, setup as Setup<Subject>)
}
