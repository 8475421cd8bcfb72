// The signed block that says which tree is the state of which database.
import { asLink, decodeValue, encodeValue } from '@hashloom/cbor'
import { hashBlock, isHash } from '@hashloom/entry'
import { decodeIdentity, verifyIdentity } from '@hashloom/identity'
import {
  type AbortOptions,
  type Block,
  type BlockReader,
  HashloomError,
  type Identity,
  type IdentityVerifier,
  type SigningIdentity,
} from '@hashloom/interface'
import { fromHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import type { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'

const FORMAT = 'hashloom/snapshot/1'

/** What the signer of a snapshot claims. */
export interface Claim {
  /** The manifest of the database, whose hash is its address. */
  readonly manifest: CID
  /** The blocks of its access controller's settings, so that a copy of the snapshot can be checked by itself. */
  readonly access: readonly CID[]
  /** The bytes of those of these blocks that are small, which saves a reader the round trips. */
  readonly inline: readonly Uint8Array[]
  /** The operations that still matter. */
  readonly tree: CID
  /** Whether the nodes of the tree are encrypted. */
  readonly encrypted: boolean
  /** The letters of the kinds of row in the tree, so that a reader need not look for them. */
  readonly kinds: string
  /** The bytes of the tree's keys and values. */
  readonly size: number
  /** The newest entries that it takes in. */
  readonly heads: readonly string[]
  /** What the access controller needs to see that the signer speaks for the database, or null. */
  readonly proof: unknown
}

/** No entry's bytes start so, and so neither signature can pass for the other. */
function signedBytes(body: object): Uint8Array {
  return concat([new TextEncoder().encode(`${FORMAT}\0`), encodeValue(body)])
}

export async function signStatement(claim: Claim, identity: SigningIdentity): Promise<Block> {
  const body = { format: FORMAT, ...claim, identity: identity.bytes }
  return hashBlock(encodeValue({ ...body, sig: await identity.sign(signedBytes(body)) }))
}

/** A block, which must hash to its CID. */
export async function checkedBytes(blocks: BlockReader, cid: CID, options?: AbortOptions): Promise<Uint8Array> {
  const bytes = await blocks.get(cid, options)
  if ((await hashBlock(bytes)).cid.equals(cid)) return bytes
  throw new HashloomError('ERR_CORRUPT', `block ${cid} does not match its hash`)
}

/** What a snapshot claims. It checks the form of the block, and not who signed it. */
export async function readStatement(
  blocks: BlockReader,
  cid: CID,
  options?: AbortOptions,
): Promise<Claim & { readonly identity: Uint8Array; readonly sig: Uint8Array }> {
  const other = new HashloomError(
    'ERR_INVALID',
    `${cid} is not a snapshot: give the cid that snapshot() gave, not its root`,
  )
  if (cid.code !== 0x71 || cid.multihash.code !== 0x12) throw other
  const block = decodeValue(await checkedBytes(blocks, cid, options), { name: `block ${cid}` }) as Record<
    string,
    unknown
  >
  if (block?.format !== FORMAT) throw other
  const { manifest, access, inline, tree, encrypted, kinds, size, heads, identity, sig } = block
  const sound =
    Array.isArray(access) &&
    [manifest, tree, ...access].every(asLink) &&
    Array.isArray(inline) &&
    inline.every((bytes) => bytes instanceof Uint8Array) &&
    typeof encrypted === 'boolean' &&
    typeof kinds === 'string' &&
    Number.isSafeInteger(size) &&
    Array.isArray(heads) &&
    heads.every(isHash) &&
    identity instanceof Uint8Array &&
    sig instanceof Uint8Array
  if (!sound) throw new HashloomError('ERR_CORRUPT', `the snapshot ${cid} is malformed`)
  return block as never
}

/** Who signed. Rejects with ERR_CORRUPT unless the signature and the identity hold. */
export async function signerOf(
  cid: CID,
  { sig, ...body }: Awaited<ReturnType<typeof readStatement>>,
  providers?: readonly IdentityVerifier[],
): Promise<Identity> {
  const identity = await decodeIdentity(body.identity)
  await verifyIdentity(identity, providers)
  if ((await loadSecp256k1()).verifyMessage(signedBytes(body), sig, fromHex(identity.publicKey)!)) return identity
  throw new HashloomError('ERR_CORRUPT', `the snapshot ${cid} is not signed by the identity that it names`)
}
