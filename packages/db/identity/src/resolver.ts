import { hashToCid, type IdentitySource } from '@hashloom/entry'
import { type BlockReader, HashloomError, type Identity, type IdentityVerifier, messageOf } from '@hashloom/interface'
import { decodeIdentity } from './block.ts'
import { publicKeyVerifier } from './public-key.ts'
import { verifyText } from './text-signature.ts'

/** Which identities a resolver accepts. */
export interface ResolverOptions {
  /** Types of identity to accept beside `publickey`. */
  readonly identityProviders?: readonly IdentityVerifier[] | undefined
}

/** Finds and verifies the identities that entries name. */
export interface IdentityResolver extends IdentitySource {
  /** Verifies a block that came some other way, and remembers it for a while. It stores nothing. */
  add(bytes: Uint8Array): Promise<Identity>
}

/** Some thousands of writers. The cache is bounded by bytes and not by count, since one identity may take 64 KiB. */
const CACHE_BYTES = 2 * 1024 * 1024

/** Rejects with ERR_CORRUPT unless both signatures hold, or with ERR_UNSUPPORTED if no provider has its type. */
export async function verifyIdentity(identity: Identity, providers: readonly IdentityVerifier[] = []): Promise<void> {
  const name = `identity ${identity.hash}`
  if (!(await verifyText(identity.id, identity.signatures.id, identity.publicKey))) {
    throw new HashloomError('ERR_CORRUPT', `${name} is not signed by its signing key`)
  }
  const provider = [...providers, publicKeyVerifier].find(({ type }) => type === identity.type)
  if (!provider) {
    const type = JSON.stringify(identity.type.slice(0, 100))
    throw new HashloomError('ERR_UNSUPPORTED', `${name} has the type ${type}; add its provider to identityProviders`)
  }
  let valid: boolean
  try {
    valid = await provider.verifyIdentity(identity)
  } catch (cause) {
    throw new HashloomError('ERR_CORRUPT', `${name} could not be verified: ${messageOf(cause)}`, { cause })
  }
  if (valid !== true) throw new HashloomError('ERR_CORRUPT', `${name} is not signed by the holder of its id`)
}

/** Loads identities by hash, verifies each once, and remembers the recent ones. */
export function identityResolver(blocks: BlockReader, { identityProviders }: ResolverOptions = {}): IdentityResolver {
  const cache = new Map<string, Identity>()
  let cached = 0

  async function add(bytes: Uint8Array): Promise<Identity> {
    // A copy, since the bytes may be a view that would keep a whole message alive.
    const identity = await decodeIdentity(new Uint8Array(bytes))
    if (cache.has(identity.hash)) return identity
    await verifyIdentity(identity, identityProviders)
    if (!cache.has(identity.hash)) cached += bytes.length
    cache.set(identity.hash, identity)
    for (const [hash, oldest] of cache) {
      if (cached <= CACHE_BYTES) break
      cache.delete(hash)
      cached -= oldest.bytes.length
    }
    return identity
  }

  return {
    add,
    async get(hash, options = {}) {
      const known = cache.get(hash)
      if (known) return known
      const identity = await add(await (options.blocks ?? blocks).get(hashToCid(hash), { signal: options.signal }))
      if (identity.hash === hash) return identity
      throw new HashloomError('ERR_NOT_FOUND', `the block stored for identity ${hash} has another hash`)
    },
  }
}
