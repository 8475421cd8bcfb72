import {
  type AbortOptions,
  type BlockReader,
  type Entry,
  HashloomError,
  type Identity,
  messageOf,
} from '@hashloom/interface'
import { fromHex } from '@hashloom/keys/hex'
import { type BatchVerifier, loadSecp256k1, type Secp256k1, type SignatureCheck } from '@hashloom/keys/secp256k1'
import { quote } from './hash.ts'

/** For one lookup of an identity. */
export interface IdentityOptions extends AbortOptions {
  /** Where to look for identity blocks, in place of the usual store. */
  readonly blocks?: BlockReader | undefined
}

/** Gives only identities that it has verified. `identityResolver` of `@hashloom/identity` makes one. */
export interface IdentitySource {
  /** The identity whose block has this hash. Rejects with ERR_NOT_FOUND if the block cannot be had. */
  get(hash: string, options?: IdentityOptions): Promise<Identity>
}

/** For one batch of entries. */
export interface VerifyOptions extends IdentityOptions {
  /** The id of the log that the entries have to belong to. */
  readonly id: string
}

/** Checks the signatures of entries, and the identities that they name. */
export interface EntryVerifier {
  /**
   * For each entry, its writer or the reason to refuse it. ERR_NOT_FOUND means that the identity block could not be
   * had, and may pass later. Hundreds of entries at a time are checked on several cores; calls may overlap.
   */
  verify(entries: readonly Entry[], options: VerifyOptions): Promise<(Identity | HashloomError)[]>
  /** Stops the threads that it has started. */
  close(): void
}

interface Writer {
  readonly identity: Identity
  readonly publicKey: Uint8Array
}

/**
 * Checks who signed entries. Whether that writer has access is the caller's question. `batchVerifier` makes what checks
 * the signatures, in place of the curve's own.
 */
export function entryVerifier(
  identities: IdentitySource,
  batchVerifier: (curve: Secp256k1) => BatchVerifier = (curve) => curve.batchVerifier(),
): EntryVerifier {
  let signatures: Promise<BatchVerifier> | undefined

  async function findWriter(hash: string, { blocks, signal }: IdentityOptions): Promise<Writer | HashloomError> {
    try {
      const identity = await identities.get(hash, { blocks, signal })
      return { identity, publicKey: fromHex(identity.publicKey)! }
    } catch (cause) {
      signal?.throwIfAborted()
      if (cause instanceof HashloomError) return cause
      return new HashloomError('ERR_NOT_FOUND', `identity ${hash} could not be read: ${messageOf(cause)}`, { cause })
    }
  }

  return {
    async verify(entries, options) {
      const hashes = [...new Set(entries.filter(({ id }) => id === options.id).map(({ identity }) => identity))]
      const writers = new Map(
        await Promise.all(hashes.map(async (hash) => [hash, await findWriter(hash, options)] as const)),
      )
      const checks: SignatureCheck[] = []
      const results = entries.map((entry) => {
        if (entry.id !== options.id) return refusal(entry, `belongs to the log ${quote(entry.id)}, not ${options.id}`)
        const writer = writers.get(entry.identity)!
        if (writer instanceof HashloomError) return writer
        if (writer.identity.publicKey !== entry.key) return refusal(entry, 'has a key that is not that of its identity')
        const signature = fromHex(entry.sig) ?? new Uint8Array()
        checks.push({ publicKey: writer.publicKey, digest: entry.digest, signature })
        return writer.identity
      })
      signatures ??= loadSecp256k1().then(batchVerifier)
      const valid = await (await signatures).verify(checks)
      options.signal?.throwIfAborted()
      let checked = 0
      return results.map((result, index) =>
        result instanceof HashloomError || valid[checked++]
          ? result
          : refusal(entries[index]!, 'has a signature that does not verify'),
      )
    },
    close() {
      void signatures?.then((verifier) => verifier.close())
    },
  }
}

function refusal(entry: Entry, reason: string): HashloomError {
  return new HashloomError('ERR_CORRUPT', `entry ${entry.hash} ${reason}`)
}
