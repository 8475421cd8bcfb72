import { createIdentity } from '@hashloom/identity'
import type { Blockstore, SigningIdentity } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { fixtureJson } from './paths.ts'

export interface IdentityRecord {
  readonly name: string
  readonly rootPrivateKey: string
  readonly signingPrivateKey: string
  readonly identity: { id: string; publicKey: string }
  readonly bytes: string
  readonly hash: string
}

export function hexBytes(hex: string): Uint8Array {
  return new Uint8Array(Buffer.from(hex, 'hex'))
}

/** A vector's value, with its `$bytes`, `$bigint` and `$cid` markers turned into the real things. */
export function reviveValue(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value), (_, item) => {
    if (item?.$bytes !== undefined) return hexBytes(item.$bytes)
    if (item?.$bigint !== undefined) return BigInt(item.$bigint)
    return item?.$cid === undefined ? item : CID.parse(item.$cid)
  })
}

export function identityRecords(): IdentityRecord[] {
  return fixtureJson<{ identities: IdentityRecord[] }>('orbitdb', 'identities.json').identities
}

/** The identity of a record, or of the writer with that name in `identities.json`. */
export function vectorIdentity(writer: string | IdentityRecord): Promise<SigningIdentity> {
  const record = typeof writer === 'string' ? identityRecords().find(({ name }) => name === writer)! : writer
  return createIdentity({ rootKey: hexBytes(record.rootPrivateKey), signingKey: hexBytes(record.signingPrivateKey) })
}

export function putVectorBlocks(store: Blockstore, blocks: Record<string, string>): Promise<void> {
  return store.putMany(Object.entries(blocks).map(([hash, hex]) => ({ cid: CID.parse(hash), bytes: hexBytes(hex) })))
}
