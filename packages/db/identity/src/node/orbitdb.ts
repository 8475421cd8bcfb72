/**
 * Reads the identities in an OrbitDB directory, so that its write lists still name you. For Node.
 *
 * @module
 */

import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import { readLevelDb } from '@hashloom/leveldb'

/** An identity from OrbitDB's keystore, as `IdentityStore.import` takes it. */
export interface OrbitDbIdentity {
  /** The `id` option that OrbitDB was started with. */
  readonly name: string
  /** What write lists hold: the public half of the root key, in hex. */
  readonly id: string
  /** The private key behind the id. */
  readonly rootKey: Uint8Array
  /** The private key that signs entries. */
  readonly signingKey: Uint8Array
}

const PREFIX = 'private_'

/** The identities in an OrbitDB directory, or in its `keystore` folder. It changes nothing there. */
export async function readOrbitDbKeystore(directory: string): Promise<OrbitDbIdentity[]> {
  const keystore = [join(directory, 'keystore'), directory].find((path) => existsSync(join(path, 'CURRENT')))
  if (!keystore) throw new HashloomError('ERR_NOT_FOUND', `${directory} holds no OrbitDB keystore`)
  const values = new Map(readLevelDb(keystore).entries(PREFIX))
  const curve = await loadSecp256k1()
  // A root key is filed under its name, and its signing key under the root key's public half.
  return [...values].flatMap(([key, rootKey]) => {
    if (rootKey.length !== 32) return []
    const id = toHex(curve.publicKey(rootKey))
    const signingKey = values.get(PREFIX + id)
    return signingKey ? [{ name: key.slice(PREFIX.length), id, rootKey, signingKey }] : []
  })
}
