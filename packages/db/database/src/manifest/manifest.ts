import { decodeValue, encodeValue, type HashedBlock, hashBlock, isHash } from '@hashloom/entry'
import { type AccessControllerType, HashloomError, LIMITS } from '@hashloom/interface'
import { addressOf } from './address.ts'

/** The block that defines a database. Its hash is the database's address. */
export interface Manifest {
  /** The name that the database was made with. */
  readonly name: string
  /** The store type, such as `keyvalue`. */
  readonly type: string
  /** `/<type>/<hash>`. */
  readonly accessController: string
  /** The `meta` option that it was made with, if any. */
  readonly meta?: unknown
}

export interface DraftOptions {
  readonly name: string
  readonly type: string
  readonly write: readonly string[]
  readonly access: Pick<AccessControllerType, 'type' | 'create'>
  readonly meta?: unknown
}

/** The address of a database, and the blocks that define it. Nothing is stored. */
export async function draftDatabase(options: DraftOptions): Promise<{ address: string; blocks: HashedBlock[] }> {
  const blocks: HashedBlock[] = []

  async function block(value: unknown): Promise<string> {
    const bytes = encodeValue(value, { name: 'manifest' })
    if (bytes.length > LIMITS.blockSize) {
      throw new HashloomError('ERR_LIMIT', `the manifest has ${bytes.length} bytes; the limit is ${LIMITS.blockSize}`)
    }
    blocks.push(await hashBlock(bytes))
    return blocks.at(-1)!.hash
  }

  async function manifest({ name, type, write, access, meta }: DraftOptions): Promise<string> {
    const database = (name: string, type: string, write: readonly string[]): Promise<string> =>
      manifest({ name, type, write, access: { type: 'ipfs' } })
    const hash = await (access.create?.({ name, write, block, database }) ?? block({ type: access.type, write }))
    return block({ name, type, accessController: `/${access.type}/${hash}`, ...(meta === undefined ? {} : { meta }) })
  }

  const { name, write } = options
  if (typeof name !== 'string' || name === '') {
    throw new HashloomError('ERR_INVALID', 'a database is opened by its name or its address, as a string')
  }
  if (new TextEncoder().encode(name).length > LIMITS.nameSize) {
    throw new HashloomError('ERR_LIMIT', `the name of a database has at most ${LIMITS.nameSize} bytes`)
  }
  if (!Array.isArray(write) || write.length === 0 || write.some((id) => typeof id !== 'string' || id === '')) {
    throw new HashloomError(
      'ERR_INVALID',
      "write is a list of identity ids, such as node.identity.id, or ['*'] for anyone",
    )
  }
  return { address: addressOf(await manifest(options)), blocks }
}

/** Throws ERR_CORRUPT, naming `address`, unless the bytes are a manifest that names an access controller. */
export function decodeManifest(bytes: Uint8Array, address: string): Manifest {
  const manifest = decodeValue(bytes, { name: `the manifest of ${address}` }) as Partial<Manifest> | null
  const { name, type, accessController } = manifest ?? {}
  if (typeof name !== 'string' || typeof type !== 'string' || typeof accessController !== 'string') {
    throw new HashloomError('ERR_CORRUPT', `${address} does not name a database: its block is no manifest`)
  }
  if (!isHash(accessOf({ accessController }).hash)) {
    throw new HashloomError('ERR_CORRUPT', `the manifest of ${address} does not name an access controller`)
  }
  return manifest as Manifest
}

/** The type of a manifest's access controller, and the hash of its settings. Both are empty if it names none. */
export function accessOf({ accessController }: Pick<Manifest, 'accessController'>): { type: string; hash: string } {
  const [, type = '', hash = ''] = /^\/([^/]+)\/([^/]+)$/.exec(accessController) ?? []
  return { type, hash }
}
