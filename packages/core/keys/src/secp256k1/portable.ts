// `@noble/secp256k1` takes 8 kB less of a page than the same curve in `@noble/curves`.

import { sha256 } from '@noble/hashes/sha2.js'
import * as secp from '@noble/secp256k1'
import { hmacSha256 } from '../hmac.ts'
import type { BatchVerifier, Secp256k1, SignatureCheck } from './curve.ts'
import { type KeyTable, keyTable } from './key-table.ts'
import { checkPrivateKey } from './private-key.ts'
import { fromDer, toDer } from './signature-der.ts'

/** A check takes milliseconds here, so a batch pauses after this many of them to let a page draw. */
const PAUSE_AFTER_MS = 40
/** A key's table costs as much as three checks, and takes a quarter of a megabyte. */
const TABLES = { afterChecks: 3, keys: 32 }
const OPTIONS = { prehash: false, lowS: true }

function sign(digest: Uint8Array, privateKey: Uint8Array): Uint8Array {
  secp.hashes.hmacSha256 ??= (key, message) => hmacSha256(key)(message)
  return toDer(secp.sign(digest, privateKey, OPTIONS))
}

function verify({ publicKey, digest, signature }: SignatureCheck, table?: KeyTable): boolean {
  if (publicKey.length !== 33 || digest.length !== 32) return false
  try {
    const compact = fromDer(signature)
    if (compact === undefined) return false
    return table
      ? table.verify(secp.Signature.fromBytes(compact), digest)
      : secp.verify(compact, digest, publicKey, OPTIONS)
  } catch {
    return false
  }
}

function batchVerifier(): BatchVerifier {
  /** For each key: how many of its signatures have held, and later its table. */
  const known = new Map<string, number | KeyTable>()

  function verifyNext(check: SignatureCheck): boolean {
    const name = secp.etc.bytesToHex(check.publicKey)
    const earlier = known.get(name) ?? 0
    if (typeof earlier !== 'number') return verify(check, earlier)
    if (!verify(check)) return false
    if (earlier === 0 && known.size === TABLES.keys) known.clear()
    known.set(name, earlier < TABLES.afterChecks ? earlier + 1 : keyTable(check.publicKey))
    return true
  }

  return {
    async verify(checks) {
      const answers: boolean[] = []
      let since = performance.now()
      for (const check of checks) {
        answers.push(verifyNext(check))
        if (performance.now() - since < PAUSE_AFTER_MS) continue
        await new Promise((resolve) => setTimeout(resolve))
        since = performance.now()
      }
      return answers
    },
    close: () => known.clear(),
  }
}

export const portable: Secp256k1 = {
  native: false,
  publicKey(privateKey, compressed = true) {
    checkPrivateKey(privateKey)
    return secp.getPublicKey(privateKey, compressed)
  },
  sign,
  signMessage: (message, privateKey) => sign(sha256(message), privateKey),
  verify: (check) => verify(check),
  verifyMessage: (message, signature, publicKey) => verify({ publicKey, digest: sha256(message), signature }),
  batchVerifier,
}
