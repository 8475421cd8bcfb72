import { join } from 'node:path'
import { type Encryption, HashloomError } from '@hashloom/interface'
import { isLevelDb, readLevelDb } from '@hashloom/leveldb'
import type { HashloomNode } from '@hashloom/node'
import { checkProtection } from '@hashloom/protection'
import { withLease } from '@hashloom/repository'
import { fileBlocks, levelBlocks } from '../block-stores.ts'
import { type BlockSource, copyBlocks } from '../blocks.ts'
import { Move, type MoveOptions, type MoveReport } from '../move.ts'
import { databasesIn, type MovedDatabase, takeDatabases } from './databases.ts'
import { chooseIdentity, readKeystore, takeIdentities } from './identities.ts'

/** What `moveInto` takes for OrbitDB. */
export interface OrbitDbMoveOptions extends MoveOptions {
  /**
   * The name or id of the identity that the node is to write with. By default it is OrbitDB's only one, unless the node
   * has databases of its own. Every identity is stored either way, and the node's own is kept.
   */
  readonly identity?: string | undefined
  /** Opens the databases whose whole entries are encrypted. Encrypted values need no key to move. */
  readonly encryption?: Pick<Encryption, 'replication'> | undefined
}

/** What the node now has of OrbitDB's. */
export interface OrbitDbReport extends MoveReport {
  /** The number of identities. */
  readonly identities: number
  /** Without those that an access controller keeps, which move too. */
  readonly databases: readonly MovedDatabase[]
}

/** An OrbitDB folder that has been found, and can be moved. */
export interface OrbitDbFolder {
  /** Copies its identities, blocks and databases. What is damaged is reported, and the rest is taken. */
  moveInto(node: HashloomNode, options?: OrbitDbMoveOptions): Promise<OrbitDbReport>
}

/**
 * `directory` is the one given to `createOrbitDB`, and `blocks` the folder of Helia's `blockstore-fs` or
 * `blockstore-level`. Give `keystore` if the application kept that outside `directory`.
 */
export async function openOrbitDb(folders: {
  readonly directory: string
  readonly blocks: string
  readonly keystore?: string | undefined
}): Promise<OrbitDbFolder> {
  const { directory } = folders
  const databases = databasesIn(directory)
  const keystore = await readKeystore(folders.keystore ?? join(directory, 'keystore'), folders.keystore === undefined)
  if (databases.length === 0 && keystore.identities === undefined) {
    const advice = 'give the directory of createOrbitDB, which holds the folders keystore and orbitdb'
    throw new HashloomError('ERR_NOT_FOUND', `${directory} is not an OrbitDB folder; ${advice}`)
  }
  const source = await blocksIn(folders.blocks)

  return {
    async moveInto(node, options = {}) {
      checkProtection('moveInto', options, ['encryption'])
      const move = new Move(node, options)
      const chosen = chooseIdentity(keystore, options.identity)
      const theirs = new Set(databases.map(({ hash }) => `/orbitdb/${hash}`))
      // Under another identity, the node could no longer write to databases of its own.
      const maySwitch =
        options.identity !== undefined ||
        (await node.databases.list(move.abort)).every(({ address }) => theirs.has(address))
      const identities = await takeIdentities(move, keystore, maySwitch ? chosen : undefined)
      return withLease(node.repository, async (lease) => {
        const blocks = await copyBlocks(move, source, lease)
        const moved = await takeDatabases(move, databases, options.encryption?.replication)
        move.note("Helia's pins", 'they are not read, so pin what no database links to before the next collection')
        return { blocks, identities, databases: moved, left: move.left }
      })
    },
  }
}

/** Looks for a first block, so that a wrong folder is one error. */
async function blocksIn(path: string): Promise<BlockSource> {
  const source = isLevelDb(path) ? levelBlocks(readLevelDb(path)) : fileBlocks(path, 'helia')
  let looked = 0
  for await (const block of source.list({})) {
    try {
      block.cid()
      return source
    } catch {
      // A stray name among blocks is reported when they are copied.
      if (++looked === 100) break
    }
  }
  const advice = "give the folder of Helia's FsBlockstore or LevelBlockstore"
  throw new HashloomError('ERR_NOT_FOUND', `${path} holds no blocks; ${advice}`)
}
