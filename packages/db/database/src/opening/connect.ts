import { hashToCid } from '@hashloom/entry'
import {
  type AccessControllerType,
  type Block,
  type BlockReader,
  HashloomError,
  hasCode,
  type SigningIdentity,
  type StoreType,
} from '@hashloom/interface'
import { checkedBlock } from '@hashloom/log/stored'
import { Caller } from '../handles/caller.ts'
import type { HandleController } from '../handles/hosted.ts'
import type { IndexedLog } from '../indexing/indexed-log.ts'
import { Interpreter } from '../indexing/interpreter.ts'
import { unlockIndex } from '../indexing/unlock.ts'
import { takeInUnread } from '../indexing/unread.ts'
import { parseAddress } from '../manifest/address.ts'
import { accessOf, decodeManifest, type Manifest } from '../manifest/manifest.ts'
import type { AddressOptions, OpenOptions } from '../open-options.ts'
import { type Connection, OpenDatabase, type StartOptions } from './open-database.ts'
import { checkProtections, checkUnique } from './options.ts'
import type { Pool } from './pool.ts'
import type { Registry } from './registry.ts'

/** What the databases of one repository share. */
export interface Shared extends Pick<StartOptions, 'repository' | 'logOptions'> {
  readonly pool: Pool
  readonly types: Registry<StoreType>
  readonly controllers: Registry<AccessControllerType>
  signer(options: AddressOptions): () => Promise<SigningIdentity>
}

/** Reads the manifest from `blocks`, opens the database unless it is open already, and adds a caller with these options. */
export async function connect(
  shared: Shared,
  address: string,
  options: OpenOptions,
  blocks: BlockReader,
): Promise<Connection> {
  const { repository, logOptions, pool } = shared
  const { signal, access: given } = options
  const { data, replication: cipher } = options.encryption || {}
  const unlisted = options.unlisted === true
  const read = async (hash: string): Promise<Block> => ({
    cid: hashToCid(hash),
    bytes: await checkedBlock(blocks, hash, { signal }),
  })

  const manifestBlock = await read(parseAddress(address).hash).catch((cause) => {
    if (!hasCode(cause, 'ERR_NOT_FOUND')) throw cause
    throw new HashloomError('ERR_NOT_FOUND', `the database ${address} is not here, and no peer gave it`, { cause })
  })
  const manifest = decodeManifest(manifestBlock.bytes, address)
  const type = storeTypeOf(shared, address, manifest, options)
  checkProtections(options, type)
  const named = accessOf(manifest)
  const access = shared.controllers.resolve(
    typeof given === 'object' && given.type === named.type ? given : named.type,
    address,
  )
  const asked =
    typeof given === 'object' || shared.controllers.has(given!) ? shared.controllers.resolve(given!) : access
  checkUnique(address, access, asked, options)
  // Fetched before it is this open's turn, so that one that waits for the network holds up no other.
  const accessBlock = await read(named.hash)

  // If another process has dropped it, the handles that are still open here have to go first.
  await pool
    .get(address)
    ?.indexed.log.refresh()
    .catch((error) => hasCode(error, 'ERR_CLOSED') || Promise.reject(error))
  const { opened, release } = await pool.acquire(address, () =>
    OpenDatabase.start({
      ...{ repository, logOptions, address, manifest, manifestBlock, access, type, cipher, unlisted, signal },
      blocks: withBlocks(blocks, [accessBlock]),
      connect: (other, abort) => connect(shared, other, { ...abort, unlisted: true }, blocks),
    }),
  )
  let leave: (() => void) | undefined
  try {
    const { indexed } = opened
    leave = await (indexed.controller as HandleController).admitHandle?.(indexed, shared.signer(options))
    await indexed.log.checkCipher(cipher)
    await opened.list(unlisted)
    const interpreter = type ? await interpreterOf(indexed, type, options) : blindInterpreter(indexed, manifest)
    const caller = new Caller(indexed, interpreter, shared.signer(options), options)
    // A wrong key is an error now, and a missing one only when something is read.
    await (type && data ? caller.state() : indexed.settled())
    return {
      opened,
      caller,
      release() {
        caller.closed = true
        caller.watchers.end()
        return release().finally(leave)
      },
    }
  } catch (error) {
    await release().finally(leave)
    throw error
  }
}

/** How this caller reads entries. If it has the key of the index, the index is kept that way from now on. */
async function interpreterOf(indexed: IndexedLog, type: StoreType, options: OpenOptions): Promise<Interpreter> {
  const { signal, validate } = options
  const encryption = options.encryption || {}
  const key = await unlockIndex(indexed, encryption, { signal })
  const interpreter = new Interpreter(
    type,
    key,
    indexed.controller.secrecy?.cipher ?? encryption.data,
    indexed.controller,
    validate,
  )
  const state = await indexed.log.state()
  // One that has a `validate` is replaced only by another such, since a store type's index may ask for it.
  const preferred = interpreter.validator || !indexed.interpreterFor(state)?.validator
  if (state.indexKey === key.id && preferred) indexed.indexWith(interpreter)
  await takeInUnread(indexed, interpreter, { signal })
  return interpreter
}

/** For a type that is not registered. Its key fits no index, so the index waits for a process that knows the type. */
function blindInterpreter({ controller }: IndexedLog, { type }: Manifest): Interpreter {
  return new Interpreter({ type, effect: () => undefined, create: () => ({}) }, { id: 'none' }, undefined, controller)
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

/** Reads from `blocks` first, and then from `others`. */
export function withBlocks(others: BlockReader, blocks: readonly Block[]): BlockReader {
  return { get: async (cid, abort) => blocks.find((block) => block.cid.equals(cid))?.bytes ?? others.get(cid, abort) }
}
