import { ipfsAccess } from '@hashloom/access'
import { memoryRepository } from '@hashloom/blockstore'
import type { SetupContext } from '@hashloom/conformance-core'
import { collect, randomBytes } from '@hashloom/conformance-core/internal'
import { createDatabases, type Database, type OpenOptions } from '@hashloom/database'
import { createEntry } from '@hashloom/entry'
import { createIdentity } from '@hashloom/identity'
import {
  type AccessControllerType,
  hasCode,
  type Replica,
  type Repository,
  type SigningIdentity,
  type StoreType,
} from '@hashloom/interface'
import { keyvalue } from '@hashloom/stores'

/** A whole number from 0 up to, and without, `below`. The numbers are the same in each run. */
export type Random = (below: number) => number

export interface Parts<Api extends object> {
  readonly type: StoreType<Api> | ((repository: Repository) => StoreType<Api>)
  readonly access: AccessControllerType
  readonly options?: OpenOptions | undefined
}

export interface Peer<Api extends object, Access extends object> {
  readonly identity: SigningIdentity
  db: Database<Api, Access>
  /** By address: the database's log, and those of the databases that its controller keeps. */
  readonly logs: Map<string, Replica>
  reopen(): Promise<void>
}

export function identityOf(number: number): Promise<SigningIdentity> {
  return createIdentity({ rootKey: randomBytes(32, 2 * number), signingKey: randomBytes(32, 2 * number + 1) })
}

/** A replica in memory. `writers` are the numbers of the identities in the write list. */
export async function openPeer<Api extends object, Access extends object>(
  number: number,
  writers: readonly number[],
  { type: given, access, options }: Parts<Api>,
  { onEnd }: SetupContext,
): Promise<Peer<Api, Access>> {
  const repository = memoryRepository()
  const type = typeof given === 'function' ? given(repository) : given
  const identity = await identityOf(number)
  const write = await Promise.all(writers.map(async (writer) => (await identityOf(writer)).id))
  const logs = new Map<string, Replica>()
  const databases = createDatabases({
    repository,
    identity,
    storeTypes: type.type === keyvalue.type ? [type] : [keyvalue, type],
    accessControllers: access.type === ipfsAccess.type ? [access] : [ipfsAccess, access],
    replicator(replica) {
      logs.set(replica.address, replica)
      return {
        synced: async () => {},
        close: async () => {},
        status: () => ({ peers: [], pending: 0, lastError: undefined, reason: undefined }),
      }
    },
  })
  onEnd(() => databases.close())
  const open = async () =>
    (await databases.open('conformance', { write, ...options, type, access })) as Database<Api, Access>
  const peer: Peer<Api, Access> = {
    identity,
    db: await open(),
    logs,
    async reopen() {
      await peer.db.close()
      peer.db = await open()
    },
  }
  return peer
}

type Logs = Pick<Peer<object, object>, 'logs'>

/** Gives `to` all that the others have. With `random`, the blocks come one by one, in any order, and some twice. */
export async function deliver(from: readonly Logs[], to: Logs, random?: Random): Promise<void> {
  const parcels: [Replica, Uint8Array[]][] = []
  for (const [address, log] of from.flatMap(({ logs }) => [...logs])) {
    const target = to.logs.get(address)!
    const blocks = (await collect(log.blocksSince(await target.heads()))).map(({ bytes }) => bytes)
    if (random === undefined) parcels.unshift([target, blocks])
    else for (const bytes of blocks) parcels.splice(random(parcels.length + 1), 0, [target, [bytes]])
  }
  for (const [target, blocks] of parcels) await target.ingest(blocks)
}

/** An entry that was made with none of a database's checks, as another program could. */
export async function forge(
  identity: SigningIdentity,
  log: Replica,
  payload: unknown,
): Promise<{ hash: string; blocks: Uint8Array[] }> {
  const input = { id: log.address, time: (await log.stat()).time + 1, next: await log.heads(), payload }
  const { hash, bytes } = await createEntry(identity, input)
  return { hash, blocks: [identity.bytes, bytes] }
}

/** Operations with the names that `ops` lists, and keys and values of every kind. */
export function oddOperations(ops: readonly string[]): { op: string; key: unknown; value: unknown }[] {
  const values = [null, -1, 1.5, '', '__proto__', [], [null], {}, Uint8Array.of(1)]
  return [...ops, 'UNKNOWN'].flatMap((op) =>
    values.flatMap((value) => [
      { op, key: value, value },
      { op, key: 'key', value },
      { op, key: null, value },
    ]),
  )
}

/** For a call that a writer may have no right to make. */
export async function unlessRefused(call: Promise<unknown>): Promise<void> {
  await call.catch((error) => {
    if (!['ERR_DENIED', 'ERR_NOT_FOUND'].some((code) => hasCode(error, code))) throw error
  })
}
