import { hashToCid } from '@hashloom/entry'
import {
  type AccessControllerType,
  type Block,
  type BlockReader,
  HashloomError,
  hasCode,
  type Replica,
  type SigningIdentity,
  type StoreType,
} from '@hashloom/interface'
import { parseAddress } from './address.ts'
import { Engine, type EngineOptions } from './engine.ts'
import { Lens } from './indexing/lens.ts'
import { takeInUnread } from './indexing/unread.ts'
import { checkedBlock } from './log/entries.ts'
import { accessOf, decodeManifest, type Manifest } from './manifest.ts'
import { type Dependency, OpenDatabase } from './open-database.ts'
import type { Pool } from './pool.ts'
import type { Registry } from './registry.ts'
import { Session } from './session.ts'
import { NO_SEAL } from './storage/tables.ts'
import type { AddressOptions, OpenOptions } from './types.ts'
import { unlockIndex } from './unlock.ts'

/** What the databases of one repository share. */
export interface Shared {
  readonly engines: EngineOptions
  readonly pool: Pool
  readonly types: Registry<StoreType>
  readonly controllers: Registry<AccessControllerType>
  signer(options: AddressOptions): () => Promise<SigningIdentity>
}

interface Origin {
  readonly blocks: BlockReader
  /** Whether an access controller is opening it, and not a user. */
  readonly internal: boolean
}

/** Opens the database, unless it is open already, and starts a session on it. */
export async function connect(
  shared: Shared,
  address: string,
  options: OpenOptions,
  { blocks, internal }: Origin,
): Promise<Dependency & { readonly log: Replica }> {
  const { signal, access: given } = options
  const unlisted = internal || options.unlisted === true
  const encryption = options.encryption || {}
  const manifestBytes = await checkedBlock(blocks, parseAddress(address).hash, { signal }).catch((cause) => {
    if (!hasCode(cause, 'ERR_NOT_FOUND')) throw cause
    throw new HashloomError('ERR_NOT_FOUND', `the database ${address} is not here, and no peer gave it`, { cause })
  })
  const manifest = decodeManifest(manifestBytes, address)
  const type = storeTypeOf(shared, address, manifest, options)
  const named = accessOf(manifest)
  const access = shared.controllers.resolve(
    typeof given === 'object' && given.type === named.type ? given : named.type,
    address,
  )
  // Fetched before it is this open's turn, so that one that waits for the network holds up no other.
  const accessBlock = { cid: hashToCid(named.hash), bytes: await checkedBlock(blocks, named.hash, { signal }) }

  // If another process has dropped it, the handles that are still open here have to go first.
  await shared.pool
    .get(address)
    ?.engine.refresh()
    .catch((error) => hasCode(error, 'ERR_CLOSED') || Promise.reject(error))
  const { database, release } = await shared.pool.acquire(address, async () => {
    const database = new OpenDatabase(new Engine(address, shared.engines), manifest)
    try {
      await database.start({
        manifestBytes,
        access,
        cipher: encryption.replication,
        blocks: withBlocks(blocks, [accessBlock]),
        internal: unlisted,
        signal,
        openDependency: (other, abort) => connect(shared, other, { ...abort }, { blocks, internal: true }),
      })
      return database
    } catch (error) {
      await database.close()
      throw error
    }
  })
  try {
    const { engine } = database
    await database.checkCipher(encryption.replication)
    await database.list(unlisted)
    const lens = type
      ? await unlockIndex(engine, type, encryption, options.validate, { signal })
      : blindLens(engine, manifest)
    const state = await engine.state()
    if (state.indexKey === lens.seal.id && (lens.validator || !engine.lensFor(state)?.validator)) engine.lens = lens
    await takeInUnread(engine, lens, { signal })
    const log = database.replica(() => session.check())
    const session: Session = new Session(engine, lens, options, shared.signer(options), log)
    // A wrong key is an error now, and a missing one only when something is read.
    await (type && encryption.data ? session.state() : engine.settled())
    return { database, session, log, release: internal ? session.follow(release) : release }
  } catch (error) {
    await release()
    throw error
  }
}

function storeTypeOf(
  { types }: Shared,
  address: string,
  manifest: Manifest,
  options: OpenOptions,
): StoreType | undefined {
  if (options.type === undefined) {
    return options.anyType && !types.has(manifest.type) ? undefined : types.resolve(manifest.type, address)
  }
  const type = types.resolve(options.type)
  if (type.type === manifest.type) return type
  const actual = JSON.stringify(manifest.type.slice(0, 100))
  throw new HashloomError('ERR_INVALID', `${address} has the type ${actual}, and cannot be opened as "${type.type}"`)
}

/** Fits no index, so the index waits for a process that knows the type. */
function blindLens({ guard }: Engine, { type }: Manifest): Lens {
  return new Lens({ type, effect: () => undefined, create: () => ({}) }, { ...NO_SEAL, id: 'none' }, undefined, guard)
}

export function withBlocks(others: BlockReader, blocks: readonly Block[]): BlockReader {
  return { get: async (cid, abort) => blocks.find((block) => block.cid.equals(cid))?.bytes ?? others.get(cid, abort) }
}
