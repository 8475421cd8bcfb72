import { join } from 'node:path'
import { decodeValue } from '@hashloom/cbor'
import { decodeEntry, hashToCid, isHash } from '@hashloom/entry'
import { type Cipher, HashloomError, hasCode } from '@hashloom/interface'
import { isLevelDb, readLevelDb } from '@hashloom/leveldb'
import { inspectLog } from '@hashloom/log/stored'
import { decodeText } from '@hashloom/text'
import { decoding, namesIn } from '../disk.ts'
import type { Move } from '../move.ts'
import { lacks, mergeLog } from './log.ts'

/** A database that has moved in whole. */
export interface MovedDatabase {
  /** The same as in OrbitDB. */
  readonly address: string
  /** As it was created. */
  readonly name: string
  /** Its store type, such as `keyvalue`. */
  readonly type: string
  /** The length of its log here. */
  readonly entries: number
}

export interface StoredDatabase {
  readonly hash: string
  /** Throws if they cannot be read. */
  heads(): string[]
  hasChanged(): boolean
}

const CBOR_BYTES = 2

/** OrbitDB keeps a folder for each database, at its address under the directory. */
export function databasesIn(directory: string): StoredDatabase[] {
  const home = join(directory, 'orbitdb')
  return namesIn(home)
    .filter(isHash)
    .map((hash) => {
      const path = join(home, hash, 'log', '_heads')
      let hasChanged = (): boolean => false
      function heads(): string[] {
        if (!isLevelDb(path)) {
          throw new HashloomError('ERR_NOT_FOUND', `its heads are not in ${path}; replicate it from OrbitDB instead`)
        }
        const db = readLevelDb(path)
        hasChanged = db.hasChanged
        // Since version 3, one key holds the list. Before, each head was a key.
        return [...db.entries()].flatMap(([key, value]) =>
          key !== 'heads'
            ? [key]
            : decoding(path, () => JSON.parse(decodeText(value, path)).map((head: { hash: string }) => head.hash)),
        )
      }
      return { hash, heads, hasChanged: () => hasChanged() }
    })
}

/** The node has all the blocks by now. Each entry passes every check that one from a peer does. */
export async function takeDatabases(
  move: Move,
  all: readonly StoredDatabase[],
  cipher?: Cipher,
): Promise<MovedDatabase[]> {
  // An access controller's own database goes first, since it decides who may write to the other.
  const controllers = new Set(await Promise.all(all.map(({ hash }) => controllerOf(move, hash))))
  const isController = ({ hash }: StoredDatabase): boolean => controllers.has(`/orbitdb/${hash}`)
  const moved: MovedDatabase[] = []
  let done = 0
  for (const stored of [...all.filter(isController), ...all.filter((each) => !isController(each))]) {
    move.options.onProgress?.('databases', done++, all.length)
    const subject = `database /orbitdb/${stored.hash}`
    await move.attempt(subject, async () => {
      const database = await take(move, stored, isController(stored), cipher).catch(asFault)
      if (database && !isController(stored)) moved.push(database)
    })
    if (stored.hasChanged()) move.leave(subject, 'OrbitDB has written to it meanwhile; stop that, and run this again')
  }
  return moved
}

/** Undefined if the manifest cannot be read, which opening the database then reports. */
async function controllerOf({ node, abort }: Move, hash: string): Promise<unknown> {
  try {
    return Object(decodeValue(await node.repository.blocks.get(hashToCid(hash), abort))).accessController
  } catch (error) {
    if (hasCode(error, 'ERR_NOT_FOUND') || hasCode(error, 'ERR_CORRUPT')) return undefined
    throw error
  }
}

/** Here a key that does not fit, or a writer that is not allowed, is a fault of one database. */
function asFault(error: unknown): never {
  if (!(error instanceof HashloomError) || !['ERR_DECRYPT', 'ERR_DENIED'].includes(error.code)) throw error
  throw new HashloomError('ERR_INVALID', error.message, { cause: error })
}

async function take(
  move: Move,
  stored: StoredDatabase,
  unlisted: boolean,
  cipher?: Cipher,
): Promise<MovedDatabase | undefined> {
  const { node, abort } = move
  const { blocks } = node.repository
  const address = `/orbitdb/${stored.hash}`
  const heads = stored.heads()
  for (const hash of [stored.hash, ...heads]) {
    if (!(await blocks.has(hashToCid(hash), abort))) throw lacks(hash)
  }
  // Nothing in a manifest says that entries are encrypted, but such an entry is a byte string and not a map.
  const first = heads[0] === undefined ? undefined : await blocks.get(hashToCid(heads[0]), abort)
  const isEncrypted = first !== undefined && first[0]! >> 5 === CBOR_BYTES
  const problem = isEncrypted ? await cipherProblem(first, cipher) : undefined
  if (problem !== undefined) {
    // An earlier run may have had the key, as when each database has its own.
    const ours = await inspectLog(node.repository.datastore, address).heads(heads.length)
    if (!heads.every((head) => ours.includes(head))) throw new HashloomError('ERR_DECRYPT', problem)
    return void move.note(`database ${address}`, 'it is encrypted, and is here already')
  }

  const encryption = isEncrypted ? { replication: cipher } : undefined
  const db = await node.open(address, { ...abort, anyType: true, sync: false, unlisted, encryption })
  try {
    await mergeLog(move, db.log, heads, encryption?.replication)
    return { address, name: db.name, type: db.type, entries: (await db.log.stat(abort)).length }
  } finally {
    await db.close()
  }
}

/** Asked before the database is opened, so that none is made under a wrong key. */
async function cipherProblem(entry: Uint8Array, cipher: Cipher | undefined): Promise<string | undefined> {
  if (cipher === undefined) return 'its entries are encrypted; run this again with encryption.replication'
  return decodeEntry(entry, { cipher }).then(
    () => undefined,
    (error) =>
      hasCode(error, 'ERR_DECRYPT')
        ? 'its entries are not encrypted with this encryption.replication'
        : Promise.reject(error),
  )
}
