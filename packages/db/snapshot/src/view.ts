import { decodeValue } from '@hashloom/cbor'
import { parseAddress, type Snapshot } from '@hashloom/database'
import { accessOf, decodeManifest } from '@hashloom/database/history'
import { cidToHash, hashBlock, hashToCid } from '@hashloom/entry'
import {
  type AbortOptions,
  type AccessControllerType,
  type BlockReader,
  type Cipher,
  HashloomError,
  type Identity,
  type IdentityVerifier,
  type Stamped,
  type StoreType,
} from '@hashloom/interface'
import { openTree, type Tree } from '@hashloom/tree'
import { CID } from 'multiformats/cid'
import { treeContext } from './context.ts'
import { groupOf, keysOf, operationsIn } from './rows.ts'
import { checkedBytes, readStatement, signerOf } from './statement.ts'

/** Whom to believe, and what to read with. */
export interface ViewOptions extends AbortOptions {
  /** The database that the snapshot must be of. Give it unless the CID itself comes from someone whom you trust. */
  readonly address?: string | undefined
  /** Ids or signing keys whose snapshots to take, beside those of whoever speaks for the database. */
  readonly signers?: readonly string[] | undefined
  /** Asked last, about a signer who is none of those, with what the snapshot carries for its access controller. */
  readonly trusts?: ((address: string, signer: Identity, proof: unknown) => Promise<boolean>) | undefined
  /** For the snapshot of an encrypted database. A function is asked with the address. */
  readonly cipher?: Cipher | ((address: string) => Promise<Cipher | undefined>) | undefined
  /** The kinds of database that can be read. */
  readonly storeTypes: readonly StoreType[]
  /** They say who speaks for a database. Without its own, only `signers` do. */
  readonly accessControllers?: readonly AccessControllerType[] | undefined
  /** Types of identity to accept beside `publickey`. */
  readonly identityProviders?: readonly IdentityVerifier[] | undefined
}

/** A key, or an entry that has none, at which two snapshots differ. */
export interface SnapshotDifference {
  /** Undefined for an operation with no key, such as an event. */
  readonly key: string | undefined
  /** Its operations in the first snapshot, oldest first. In keyvalue and documents there is at most one. */
  readonly before: readonly Stamped[]
  /** Those in the second. */
  readonly after: readonly Stamped[]
}

/** What every view has, whatever its type. */
export interface ViewCore {
  /** The address of the database. */
  readonly address: string
  /** Its name. */
  readonly name: string
  /** Its store type. */
  readonly type: string
  /** The `meta` that it was created with, if any. */
  readonly meta: unknown
  /** Its CIDs, the id of whoever signed it, and the newest entries that the signer had. */
  readonly snapshot: Snapshot & { readonly signer: string; readonly heads: readonly string[] }
  /** Where `other` differs from this, in key order. It reads only the blocks that the two do not share. */
  diff(other: ViewCore, options?: AbortOptions): AsyncIterable<SnapshotDifference>
}

/** A snapshot that can be read: the methods of its store type that do not write, and those that every view has. */
export type View<Api extends object = object> = Api & ViewCore

const SOURCE: unique symbol = Symbol('source')

/** What a view reads from. */
export function sourceOf(view: ViewCore): { tree: Tree; type: StoreType } {
  const source = (view as { [SOURCE]?: { tree: Tree; type: StoreType } } | undefined)?.[SOURCE]
  if (source === undefined) throw new HashloomError('ERR_INVALID', 'expected a view of a snapshot')
  return source
}

/** The CID that names a snapshot, from a CID or its text. Anything else is ERR_INVALID. */
export function snapshotCid(given: CID | string): CID {
  try {
    return typeof given === 'string' ? CID.parse(given.replace(/^\/ipfs\//, '')) : CID.decode(given.bytes)
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', 'a snapshot is named by the cid that snapshot() gave', { cause })
  }
}

/**
 * Opens a snapshot from any source of blocks, and trusts none of them. It checks the signature, and that the signer
 * speaks for the database. That shows what the signer claimed, not that the claim is right or recent.
 */
export async function openView<Api extends object = object>(
  blocks: BlockReader,
  snapshot: CID | string,
  options: ViewOptions,
): Promise<View<Api>> {
  const { signers = [], signal } = options
  if (!Array.isArray(signers)) throw new HashloomError('ERR_INVALID', 'signers is a list of identity ids')
  const cid = snapshotCid(snapshot)
  const statement = await readStatement(blocks, cid, { signal })
  const signer = await signerOf(cid, statement, options.identityProviders)
  const address = `/orbitdb/${cidToHash(statement.manifest)}`
  if (options.address !== undefined && parseAddress(options.address).path !== address) {
    throw new HashloomError('ERR_DENIED', `${cid} is a snapshot of ${address}, and not of ${options.address}`)
  }
  const inline = await Promise.all(statement.inline.map((bytes) => hashBlock(bytes)))
  const definition = async (wanted: CID): Promise<Uint8Array> =>
    inline.find((block) => block.cid.equals(wanted))?.bytes ?? checkedBytes(blocks, wanted, { signal })
  const manifest = decodeManifest(await definition(statement.manifest), address)

  if (!signers.includes(signer.id) && !signers.includes(signer.publicKey)) {
    const access = accessOf(manifest)
    const controller = options.accessControllers?.findLast(({ type }) => type === access.type)
    const load = async (hash: string): Promise<unknown> => decodeValue(await definition(hashToCid(hash)))
    const context = controller?.speaksFor && { address, settings: await load(access.hash), load }
    const speaks = context && (await controller.speaksFor!(context, signer, statement.proof)) === true
    if (!speaks && (await options.trusts?.(address, signer, statement.proof)) !== true) {
      const advice = 'if you trust that id, name it in signers'
      throw new HashloomError(
        'ERR_DENIED',
        `${cid} is signed by ${signer.id}, who does not speak for ${address}; ${advice}`,
      )
    }
  }

  const type = options.storeTypes.findLast(({ type }) => type === manifest.type)
  if (type === undefined) {
    const name = JSON.stringify(manifest.type.slice(0, 100))
    throw new HashloomError('ERR_UNSUPPORTED', `${address} has the type ${name}; add it to storeTypes`)
  }
  const given = statement.encrypted ? options.cipher : undefined
  const cipher = typeof given === 'function' ? await given(address) : given
  if (statement.encrypted && cipher === undefined) {
    throw new HashloomError('ERR_DECRYPT', `the snapshot ${cid} is encrypted, and the key of ${address} is not here`)
  }
  const tree = await openTree(blocks, statement.tree, { salt: address, cipher, signal })
  const { name, meta } = manifest
  const core: ViewCore = {
    ...{ address, name, type: type.type, meta },
    snapshot: { cid, root: tree.root, signer: signer.id, heads: statement.heads },
    async *diff(other, abort) {
      const theirs = sourceOf(other)
      if (theirs.type.type !== type.type) {
        throw new HashloomError('ERR_INVALID', `a ${type.type} snapshot cannot be compared with a ${other.type} one`)
      }
      for await (const difference of tree.diff(theirs.tree, abort)) {
        const [before, after] = [operationsIn(type, difference.before), operationsIn(type, difference.after)]
        const one = (before[0] ?? after[0])!
        yield { key: groupOf(type, one, keysOf(type, one.operation)!), before, after }
      }
    },
  }
  const api = type.create(treeContext(type, tree, { address, meta, options: {}, kinds: statement.kinds }))
  return Object.assign(api as Api, core, { [SOURCE]: { tree, type } }) as View<Api>
}
